package io.ppls.engine;

import io.ppls.features.Basis;
import io.ppls.features.Features;
import io.ppls.features.KernelFunction;
import io.ppls.features.Penalty;
import io.ppls.features.Preprocessing;
import java.util.List;

/**
 * What to fit, with every default filled in.
 *
 * @param lambdas in P = lambda K
 */
public record FitSettings(
    Features features, Penalty penalty, double[] lambdas, Estimator estimator) {
  /** PLS on the predictors as they are, at one lambda. */
  public static FitSettings pls(boolean scale, Penalty penalty, double lambda, int components) {
    Features features =
        new Features(
            new Preprocessing(false, List.of(), List.of()),
            Basis.linear(),
            scale,
            new KernelFunction.Plain());
    return new FitSettings(
        features,
        penalty,
        new double[] {lambda},
        new Estimator(Estimator.Method.PLS, components, false, false));
  }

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
