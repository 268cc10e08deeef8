package io.ppls.data;

import io.ppls.linalg.Ranges;
import io.ppls.linalg.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;

/** Tells the spectra in a table from its other columns, by their names and a sample of the rows. */
public final class AxisFinder {
  private static final int SAMPLED_ROWS = 100;
  private static final int SAMPLED_PAIRS = 32;

  /** A piece of an axis that is shorter than this is only a stray column or two. */
  private static final int SHORTEST_STRETCH = 3;

  private final Predictors predictors;
  private final int[] rows;

  private AxisFinder(Predictors predictors, int rowCount) {
    this.predictors = predictors;
    this.rows = RowSample.among(rowCount, SAMPLED_ROWS);
  }

  /**
   * The stretches of all axes: each in its order, and without a gap. Missing values are passed
   * over.
   */
  public static List<Series> stretches(Predictors predictors, int rowCount) {
    AxisFinder finder = new AxisFinder(predictors, rowCount);
    return Series.among(predictors.names()).stream()
        .filter(finder::movesTogether)
        .map(finder::withoutStrangers)
        .flatMap(axis -> axis.splitAtGaps().stream())
        .filter(stretch -> stretch.size() >= SHORTEST_STRETCH)
        .toList();
  }

  /**
   * Neighbours must be more alike than columns far apart, which a common factor alone does not make
   * them. Names that are wavelengths need less proof than names that only count.
   */
  private boolean movesTogether(Series series) {
    int far = series.size() / 3;
    double near = typical(series, 1, Vectors::correlation);
    boolean local = 1 - near < 0.5 * (1 - typical(series, far, Vectors::correlation));
    boolean smooth =
        typical(series, 1, AxisFinder::distance) < 0.5 * typical(series, far, AxisFinder::distance);
    return series.counts() ? near > 0.7 && (local || smooth) : near > 0.5 || smooth;
  }

  /** Where the names only count, a few other values can stand at either end of the spectrum. */
  private Series withoutStrangers(Series series) {
    if (!series.counts() || typical(series, 1, Vectors::correlation) < 0.98) {
      return series;
    }
    // A noisy end correlates as little as a stranger does, but stays at the spectrum's level.
    double far = typical(series, series.size() / 3, AxisFinder::distance);
    IntPredicate breaksBefore =
        i ->
            Math.abs(compare(series, i - 1, i, Vectors::correlation)) < 0.8
                && compare(series, i - 1, i, AxisFinder::distance) > far;
    int reach = Math.min(Series.SHORTEST, (series.size() - Series.SHORTEST) / 2 + 1);
    int from = IntStream.range(1, reach).filter(breaksBefore).max().orElse(0);
    int to =
        IntStream.range(series.size() - reach + 1, series.size())
            .filter(breaksBefore)
            .min()
            .orElse(series.size());
    return series.part(from, to);
  }

  /** The median over pairs of columns that are so far apart; NaN if no pair can be compared. */
  private double typical(Series series, int apart, ToDoubleBiFunction<double[], double[]> measure) {
    double[] values =
        Arrays.stream(Ranges.evenlySpaced(series.size() - apart, SAMPLED_PAIRS))
            .mapToDouble(i -> compare(series, i, i + apart, measure))
            .filter(Double::isFinite)
            .toArray();
    return values.length == 0 ? Double.NaN : Vectors.median(values);
  }

  private double compare(
      Series series, int first, int second, ToDoubleBiFunction<double[], double[]> measure) {
    double[] left = new double[rows.length];
    double[] right = new double[rows.length];
    int count = 0;
    for (int row : rows) {
      left[count] = predictors.get(row, series.columns()[first]);
      right[count] = predictors.get(row, series.columns()[second]);
      count += Double.isFinite(left[count] + right[count]) ? 1 : 0;
    }
    return count < 2
        ? Double.NaN
        : measure.applyAsDouble(Arrays.copyOf(left, count), Arrays.copyOf(right, count));
  }

  private static double distance(double[] left, double[] right) {
    Vectors.subtract(left, right);
    return Vectors.norm(right) / Math.sqrt(right.length);
  }
}
