package io.ppls.data;

import io.ppls.linalg.Ranges;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;

/** Each predictor's range and sum over some rows. A NaN in a column makes all three NaN. */
public record ColumnSummary(double[] minimums, double[] maximums, double[] sums, int count) {
  /** What reading a value from memory costs, in multiply-adds. */
  public static final int READ_COST = 16;

  public static ColumnSummary of(Predictors predictors, int[] rows, Compute compute) {
    int width = predictors.count();
    ColumnSummary total = empty(width, rows.length);
    Ranges stripes = Ranges.forWork(rows.length, (double) READ_COST * rows.length * width, 32);
    compute.inOrder(
        stripes.count(),
        stripe -> {
          ColumnSummary part = empty(width, 0);
          double[] row = new double[width];
          for (int i = stripes.start(stripe), end = stripes.end(stripe); i < end; i++) {
            predictors.copyRow(rows[i], row);
            part.include(row, row, row);
          }
          return part;
        },
        part -> total.include(part.minimums, part.maximums, part.sums));
    return total;
  }

  /** Exact for a constant column, so that centring one leaves zeros. */
  public double[] means() {
    return Vectors.of(
        sums.length, j -> Math.max(minimums[j], Math.min(maximums[j], sums[j] / count)));
  }

  private static ColumnSummary empty(int width, int count) {
    return new ColumnSummary(
        Vectors.filled(width, Double.POSITIVE_INFINITY),
        Vectors.filled(width, Double.NEGATIVE_INFINITY),
        new double[width],
        count);
  }

  private void include(double[] lows, double[] highs, double[] addends) {
    for (int j = 0; j < lows.length; j++) {
      minimums[j] = Math.min(minimums[j], lows[j]);
    }
    for (int j = 0; j < highs.length; j++) {
      maximums[j] = Math.max(maximums[j], highs[j]);
    }
    Vectors.add(addends, sums);
  }
}
