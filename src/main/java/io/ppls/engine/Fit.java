package io.ppls.engine;

import io.ppls.features.FittedModel;
import org.jspecify.annotations.Nullable;

/**
 * Everything a fit found.
 *
 * @param grid null without folds, like heldOut
 * @param components null for least squares, and if there is no direction at all
 * @param minimums [predictor], before preprocessing, like maximums
 */
public record Fit(
    @Nullable ErrorGrid grid,
    ErrorGrid.Cell choice,
    @Nullable HeldOut heldOut,
    FittedModel model,
    @Nullable Components components,
    @Nullable Jackknife jackknife,
    SampledRows sample,
    double[] minimums,
    double[] maximums,
    long fallbacks) {

  /**
   * The chosen cell's held-out performance, per response.
   *
   * @param predictions [response][sampled row]
   */
  public record HeldOut(double[] rmse, double[] q2, double[] bias, double[][] predictions) {}
}
