package io.ppls.engine;

import io.ppls.design.Basis;
import io.ppls.kernel.KernelFunction;
import io.ppls.penalty.Penalty;
import io.ppls.preprocessing.Preprocessing;
import java.util.List;

/**
 * What to fit, with every default filled in.
 *
 * @param lambdas the factors of the penalty matrix K in P = lambda K
 */
public record FitSettings(
    Features features, Penalty penalty, double[] lambdas, Estimator estimator) {
  /** PLS on the predictors as they are, at one lambda. */
  public static FitSettings pls(boolean scale, Penalty penalty, double lambda, int components) {
    return new FitSettings(
        linear(scale),
        penalty,
        new double[] {lambda},
        new Estimator(Estimator.Method.PLS, components, false, false));
  }

  /** PLS on similarities to landmarks, which only approximate a kernel, and so need few digits. */
  public static FitSettings roughPls(Penalty penalty, double lambda, int components) {
    return new FitSettings(
        linear(/* scale= */ false),
        penalty,
        new double[] {lambda},
        new Estimator(Estimator.Method.PLS, components, false, false, /* rough= */ true));
  }

  /** Finds the leading principal components of the scaled predictors. */
  public static FitSettings principalComponents(int count) {
    return new FitSettings(
        linear(/* scale= */ true),
        new Penalty.None(),
        new double[] {0},
        new Estimator(Estimator.Method.PCR, count, false, false));
  }

  /** The same settings with other lambdas and another largest component count. */
  public FitSettings at(double[] others, int components) {
    return new FitSettings(
        features,
        penalty,
        others,
        new Estimator(
            estimator.method(),
            components,
            estimator.scaleResponses(),
            estimator.blockSelection(),
            estimator.rough()));
  }

  /** Whether a model has components, and their loadings on the design columns. */
  public boolean hasLoadings() {
    return features.kernel().allowsWeights() && !estimator.isLeastSquares();
  }

  /** Whether one matrix of similarities between rows serves every fold. */
  boolean sharesKernel() {
    return !features.learnsSimilarities() && !penalty.isLearned();
  }

  private static Features linear(boolean scale) {
    return new Features(
        new Preprocessing(false, List.of(), List.of()),
        Basis.linear(),
        scale,
        new KernelFunction.Plain());
  }
}
