package io.ppls.data;

import io.ppls.linalg.Ranges;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import java.util.Arrays;

/**
 * Each predictor's range and weighted sum over some rows. A NaN in a column makes all three NaN.
 *
 * @param weight the total weight of those rows
 */
public record ColumnSummary(double[] minimums, double[] maximums, double[] sums, double weight) {
  /** What reading a value from memory costs, in multiply-adds. */
  public static final int READ_COST = 16;

  public static ColumnSummary of(Dataset data, int[] rows, Compute compute) {
    int width = data.predictors().count();
    ColumnSummary total = empty(width, data.weights().subset(rows).total());
    Ranges stripes = Ranges.forWork(rows.length, (double) READ_COST * rows.length * width, 32);
    compute.inOrder(
        stripes.count(),
        stripe -> {
          ColumnSummary part = empty(width, 0);
          double[] row = new double[width];
          for (int i = stripes.start(stripe), end = stripes.end(stripe); i < end; i++) {
            data.predictors().copyRow(rows[i], row);
            part.include(row, row, data.weights().of(rows[i]), row);
          }
          return part;
        },
        part -> total.include(part.minimums, part.maximums, 1, part.sums));
    return total;
  }

  /** Summarises all rows, ignoring missing values. A column without any value is refused. */
  public static ColumnSummary withoutGaps(Dataset data) {
    double[] means = data.predictorMeans();
    ColumnSummary summary = empty(means.length, data.weights().total());
    for (int i = 0; i < data.rowCount(); i++) {
      double[] row = data.predictors().row(i);
      Arrays.setAll(row, j -> Double.isNaN(row[j]) ? means[j] : row[j]);
      summary.include(row, row, data.weights().of(i), row);
    }
    return summary;
  }

  public boolean hasGaps() {
    return !Vectors.isFinite(sums);
  }

  /** A predictor that varies only by rounding error counts as constant. */
  public boolean isConstant(int predictor) {
    return !Rounding.separates(minimums[predictor], maximums[predictor]);
  }

  /** The mean of a constant column is exact, so that centring it leaves zeros. */
  public double[] means() {
    return Vectors.of(
        sums.length, j -> Math.max(minimums[j], Math.min(maximums[j], sums[j] / weight)));
  }

  private static ColumnSummary empty(int width, double weight) {
    return new ColumnSummary(
        Vectors.filled(width, Double.POSITIVE_INFINITY),
        Vectors.filled(width, Double.NEGATIVE_INFINITY),
        new double[width],
        weight);
  }

  private void include(double[] lows, double[] highs, double factor, double[] addends) {
    for (int j = 0; j < lows.length; j++) {
      minimums[j] = Math.min(minimums[j], lows[j]);
    }
    for (int j = 0; j < highs.length; j++) {
      maximums[j] = Math.max(maximums[j], highs[j]);
    }
    Vectors.addScaled(factor, addends, sums);
  }
}
