package io.ppls.auto;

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
    Function<Compute, Member> member) {}
