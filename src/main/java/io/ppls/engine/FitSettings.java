package io.ppls.engine;

import io.ppls.features.Features;
import io.ppls.features.Penalty;

/**
 * What to fit, with every default filled in.
 *
 * @param lambdas in P = lambda K
 */
public record FitSettings(
    Features features, Penalty penalty, double[] lambdas, Estimator estimator) {
  /** The same at other lambdas, and up to another component count. */
  public FitSettings at(double[] others, int components) {
    return new FitSettings(
        features,
        penalty,
        others,
        new Estimator(
            estimator.method(),
            components,
            estimator.scaleResponses(),
            estimator.blockSelection()));
  }

  /** Whether one matrix of similarities between rows serves every fold. */
  boolean sharesKernel() {
    return !features.learnsSimilarities() && !penalty.isLearned();
  }
}
