package io.ppls.kernel;

import io.ppls.data.Predictors;
import io.ppls.data.Rounding;
import io.ppls.data.Weights;
import io.ppls.linalg.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Replaces each predictor by its rank among the training rows, from 0 to 1. A value's rank is the
 * weight of the rows below it, and half the weight of those that equal it. Only the percentiles are
 * kept. Ranks are linear between them, and constant beyond the training range.
 *
 * @param values [predictor][knot], strictly ascending
 * @param ranks [predictor][knot]
 */
public record Ranks(double[][] values, double[][] ranks) {
  private static final int STEPS = 100;

  /** Keeps rounding from deciding on which side of a percentile a row falls. */
  private static final double SLACK = 1e-7;

  public static Ranks learn(Predictors predictors, int rows, Weights weights) {
    double[][] values = new double[predictors.count()][];
    double[][] ranks = new double[predictors.count()][];
    for (int j = 0; j < values.length; j++) {
      int predictor = j;
      double[] column = Vectors.of(rows, row -> predictors.get(row, predictor));
      Tally tally =
          Tally.of(Rounding.isConstant(column) ? Vectors.filled(rows, column[0]) : column, weights);
      int[] knots =
          IntStream.range(0, tally.values.length)
              .filter(
                  k ->
                      k == 0
                          || k == tally.values.length - 1
                          || step(tally.below[k]) < step(tally.below[k + 1]))
              .toArray();
      values[j] = Vectors.pick(tally.values, knots);
      ranks[j] =
          Vectors.of(knots.length, k -> (tally.below[knots[k]] + tally.below[knots[k] + 1]) / 2);
    }
    return new Ranks(values, ranks);
  }

  /** The expected absolute difference between the values of two rows that are drawn by weight. */
  public static double meanDifference(double[] column, Weights weights) {
    Tally tally = Tally.of(column, weights);
    double sum = 0;
    for (int k = 1; k < tally.values.length; k++) {
      sum += 2 * tally.below[k] * (1 - tally.below[k]) * (tally.values[k] - tally.values[k - 1]);
    }
    return sum;
  }

  /** Overwrites the predictors, which come first in the row. A missing value stays missing. */
  public void apply(double[] row) {
    for (int j = 0; j < values.length; j++) {
      row[j] = Double.isNaN(row[j]) ? row[j] : interpolate(values[j], ranks[j], row[j]);
    }
  }

  private static double interpolate(double[] values, double[] ranks, double x) {
    int found = Arrays.binarySearch(values, x);
    int above = found >= 0 ? found : -found - 1;
    if (found >= 0 || above == 0 || above == values.length) {
      return ranks[Math.min(above, values.length - 1)];
    }
    double share = (x - values[above - 1]) / (values[above] - values[above - 1]);
    return ranks[above - 1] + share * (ranks[above] - ranks[above - 1]);
  }

  private static int step(double share) {
    return (int) (share * STEPS + SLACK);
  }

  /**
   * The distinct values of a column, in ascending order.
   *
   * @param below the share of the weight below each value, and then 1
   */
  private record Tally(double[] values, double[] below) {
    static Tally of(double[] column, Weights weights) {
      // Adding zero turns -0.0 into 0.0, which sorting and searching would tell apart.
      double[] sorted = Arrays.stream(column).map(x -> x + 0.0).sorted().toArray();
      double[] values =
          IntStream.range(0, sorted.length)
              .filter(i -> i == 0 || sorted[i] > sorted[i - 1])
              .mapToDouble(i -> sorted[i])
              .toArray();
      double[] below = new double[values.length + 1];
      for (int row = 0; row < column.length; row++) {
        below[Arrays.binarySearch(values, column[row] + 0.0) + 1] += weights.of(row);
      }
      for (int k = 1; k < below.length; k++) {
        below[k] += below[k - 1];
      }
      double total = below[values.length];
      return new Tally(values, Vectors.of(below.length, k -> below[k] / total));
    }
  }
}
