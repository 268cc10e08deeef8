package io.ppls.auto;

import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import java.util.function.Function;

/**
 * One candidate for one response, tuned on the inner folds.
 *
 * @param residuals [row]: held out, observed less predicted
 * @param member gives its fit to all rows, which is worked out only if the blend takes it
 */
record FittedCandidate(
    String name,
    int response,
    double[] residuals,
    double lambda,
    int components,
    Function<Compute, Member> member) {
  /** The candidate of a second response that is 1 less this one. */
  FittedCandidate complement() {
    return new FittedCandidate(
        name,
        1,
        Vectors.times(-1, residuals),
        lambda,
        components,
        member.andThen(Member::complement));
  }
}
