package io.ppls.diagnostics;

import io.ppls.data.Replicates;
import io.ppls.data.Weights;
import io.ppls.linalg.Vectors;
import io.ppls.selection.RmseInterval;
import java.util.Optional;

/**
 * How one response was predicted on rows that took no part in the fit, in the terms of ISO 12099. A
 * figure that so few or so uniform rows cannot give is NaN.
 *
 * @param bias the mean of predicted less observed
 * @param sep their standard deviation
 * @param slope of observed regressed on predicted, like the intercept
 * @param biasP two-sided, for a bias of 0
 * @param effectiveSize how many independent rows of equal weight the tests and limits count
 */
public record PredictionErrors(
    int rows,
    double rmsep,
    double bias,
    double sep,
    double slope,
    double intercept,
    double r2,
    double rpd,
    double biasP,
    double effectiveSize,
    Optional<RmseInterval> interval) {
  /** Takes one row or more. */
  public static PredictionErrors of(double[] observed, double[] predicted, Replicates replicates) {
    Weights weights = replicates.weights();
    double[] errors = Vectors.of(observed.length, i -> predicted[i] - observed[i]);
    double bias = weights.mean(errors);
    double sep = Math.sqrt(weights.variance(errors));
    double observedMean = weights.mean(observed);
    double predictedMean = weights.mean(predicted);
    double products =
        weights.sum(
            Vectors.of(
                errors.length, i -> (observed[i] - observedMean) * (predicted[i] - predictedMean)));
    double slope = products / weights.freedom() / weights.variance(predicted);
    double squares = weights.sumOfSquares(errors);

    return new PredictionErrors(
        observed.length,
        Math.sqrt(squares / weights.total()),
        bias,
        sep,
        slope,
        observedMean - slope * predictedMean,
        1 - squares / weights.freedom() / weights.variance(observed),
        Math.sqrt(weights.variance(observed)) / sep,
        replicates.pOfZeroMean(errors),
        replicates.effectiveSize(),
        RmseInterval.of(errors, replicates));
  }
}
