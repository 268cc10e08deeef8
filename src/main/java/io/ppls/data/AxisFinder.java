package io.ppls.data;

import io.ppls.linalg.Ranges;
import io.ppls.linalg.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;

/** Finds the spectra among a table's columns, from their names and a sample of the rows. */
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

  /** Returns the unbroken stretches of all axes, each in order. Missing values are ignored. */
  public static List<Series> stretches(Predictors predictors, int rowCount) {
    AxisFinder finder = new AxisFinder(predictors, rowCount);
    return stretchesOf(
        Series.among(predictors.names()).stream()
            .filter(finder::isSpectrum)
            .map(finder::withoutUnrelatedEnds)
            .toList());
  }

  /** Cuts axes at their gaps, and leaves out stray columns. */
  public static List<Series> stretchesOf(List<Series> axes) {
    return axes.stream()
        .flatMap(axis -> axis.splitAtGaps().stream())
        .filter(stretch -> stretch.size() >= SHORTEST_STRETCH)
        .toList();
  }

  /** Whether a series that was not taken for a spectrum has the length or the values of one. */
  public static boolean isDoubtful(Series series, Predictors predictors, int rowCount) {
    return series.size() >= Naming.LONG
        || new AxisFinder(predictors, rowCount).neighboursMoveTogether(series);
  }

  private boolean isSpectrum(Series series) {
    Naming naming = Naming.of(series, predictors.names());
    if (naming.isTags()) {
      return false;
    }
    boolean isPlausible = !series.counts() || naming.isSpectral() || series.size() >= Naming.LONG;
    return naming.provesSpectrum()
        || neighboursMoveTogether(series)
        || (isPlausible && meansDrawCurve(series));
  }

  /**
   * Noise can hide how neighbours move together, but it averages out of the mean spectrum. Groups
   * of instruments at a few levels also have like neighbours, so no one jump may dominate.
   */
  private boolean meansDrawCurve(Series series) {
    double[] means =
        Arrays.stream(series.columns())
            .mapToDouble(
                column ->
                    Arrays.stream(rows)
                        .mapToDouble(row -> predictors.get(row, column))
                        .filter(Double::isFinite)
                        .average()
                        .orElse(Double.NaN))
            .filter(Double::isFinite)
            .toArray();
    if (means.length < Series.SHORTEST) {
      return false;
    }
    double[] jumps = Vectors.of(means.length - 1, i -> Math.pow(means[i + 1] - means[i], 2));
    return Vectors.mean(jumps) < 0.5 * Vectors.variance(means)
        && Arrays.stream(jumps).max().orElseThrow() < 0.3 * Vectors.sum(jumps);
  }

  /**
   * In a spectrum, neighbouring columns are more alike than distant ones; a common factor alone
   * does not do that. Columns named by wavelengths need less evidence than x1, x2 and so on.
   */
  private boolean neighboursMoveTogether(Series series) {
    int far = series.size() / 3;
    double near = medianOverPairs(series, 1, Vectors::correlation);
    BooleanSupplier local =
        () -> 1 - near < 0.5 * (1 - medianOverPairs(series, far, Vectors::correlation));
    BooleanSupplier smooth =
        () ->
            medianOverPairs(series, 1, AxisFinder::distance)
                < 0.5 * medianOverPairs(series, far, AxisFinder::distance);
    return series.counts()
        ? near > 0.7 && (local.getAsBoolean() || smooth.getAsBoolean())
        : near > 0.5 || smooth.getAsBoolean();
  }

  /** Columns that are merely numbered can include a few other variables at either end. */
  private Series withoutUnrelatedEnds(Series series) {
    if (!series.counts() || medianOverPairs(series, 1, Vectors::correlation) < 0.98) {
      return series;
    }
    // A noisy end correlates as little as another variable does, but stays at the spectrum's level.
    double far = medianOverPairs(series, series.size() / 3, AxisFinder::distance);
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

  /** The median measure over pairs of columns at this distance, or NaN if none can be compared. */
  private double medianOverPairs(
      Series series, int apart, ToDoubleBiFunction<double[], double[]> measure) {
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
