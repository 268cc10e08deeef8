package io.ppls.diagnostics;

import io.ppls.data.Replicates;
import io.ppls.data.Weights;
import io.ppls.linalg.Vectors;
import org.apache.commons.statistics.distribution.TDistribution;

/**
 * Tests whether two models have the same mean squared error, from their errors on the same rows.
 */
public final class PairedTest {
  /**
   * Differences of squares are skewed if one model's errors have the heavier tails. On few rows
   * that makes either test reject about twice as often as it should.
   */
  private static final double ALLOWANCE_FOR_SKEW = 2;

  private PairedTest() {}

  /** The two-sided p value. The rows must count as more than one sample. */
  public static double p(double[] errors, double[] otherErrors, Replicates replicates) {
    int rows = errors.length;
    double[] differences = Vectors.of(rows, i -> errors[i] - otherErrors[i]);
    double[] sums = Vectors.of(rows, i -> errors[i] + otherErrors[i]);
    double[] products = Vectors.of(rows, i -> differences[i] * sums[i]);
    Weights weights = replicates.weights();
    if (weights.sum(products) == 0) {
      return 1;
    }
    // The t test makes no assumption about the errors, but a few rows can agree by luck and hide
    // their spread. Pitman and Morgan's test (1939), here about zero, takes the spread of normal
    // errors.
    double correlation =
        weights.sum(products)
            / Math.sqrt(weights.sumOfSquares(differences))
            / Math.sqrt(weights.sumOfSquares(sums));
    double freedom = replicates.effectiveSize() - 1;
    double t =
        Math.abs(correlation) * Math.sqrt(freedom / Math.max(0, 1 - correlation * correlation));
    double ifNormal = 2 * TDistribution.of(freedom).survivalProbability(t);
    return Math.min(1, ALLOWANCE_FOR_SKEW * Math.max(ifNormal, replicates.pOfZeroMean(products)));
  }
}
