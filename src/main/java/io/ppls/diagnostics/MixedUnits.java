package io.ppls.diagnostics;

import io.ppls.data.Predictors;
import io.ppls.data.RowSample;
import io.ppls.data.Series;
import io.ppls.linalg.Ranges;
import io.ppls.linalg.Vectors;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds spectra that are in other units than the rest. They are either many times as large or small
 * (percent among fractions), or upside down (transmittance among absorbances). In both cases the
 * rows must fall into two clear groups, so that a wide range of concentrations raises no alarm.
 */
public final class MixedUnits {
  private static final int SAMPLED_ROWS = 500;
  private static final int SAMPLED_COLUMNS = 128;

  /** In a tall table, this many values of every row tell whether it is unlike the sample. */
  private static final int GLANCED_COLUMNS = 4;

  /** The two groups' typical sizes differ by this factor at least, and their nearest by GAP. */
  private static final double FACTOR = 20;

  private static final double GAP = 5;

  /** A row has the common shape, or its mirror image, if they correlate this well. */
  private static final double LIKENESS = 0.8;

  /**
   * A row, as far as units show in it.
   *
   * @param size the mean magnitude of its values
   * @param likeness its correlation with the common shape
   * @param relief the standard deviation of its values over their mean
   */
  private record Look(double size, double likeness, double relief) {}

  private final Predictors predictors;
  private final int[] columns;
  private final double[] shape;

  private MixedUnits(Predictors predictors, int[] columns, int[] rows) {
    this.predictors = predictors;
    this.columns = columns;
    this.shape = new double[columns.length];
    // Each row is added the way up that agrees with those before it.
    for (int row : rows) {
      double[] values = values(row);
      Vectors.shift(-Vectors.mean(values), values);
      double norm = Vectors.norm(values);
      if (norm > 0 && Double.isFinite(norm)) {
        Vectors.addScaled((Vectors.dot(values, shape) < 0 ? -1 : 1) / norm, values, shape);
      }
    }
  }

  /** Returns the rows of the smaller group in order, or none if all seem to have one unit. */
  public static int[] rows(Predictors predictors, int rowCount, Series axis) {
    int[] sample = sample(predictors, rowCount, spread(axis, GLANCED_COLUMNS));
    MixedUnits units = new MixedUnits(predictors, spread(axis, SAMPLED_COLUMNS), sample);
    List<Look> looks =
        Arrays.stream(sample).mapToObj(units::look).filter(MixedUnits::isUsable).toList();
    Optional<Predicate<Look>> odd = bySize(looks).or(() -> byShape(looks));
    return odd.isEmpty()
        ? new int[0]
        : IntStream.range(0, rowCount)
            .filter(
                row ->
                    Optional.of(units.look(row))
                        .filter(MixedUnits::isUsable)
                        .filter(odd.get())
                        .isPresent())
            .toArray();
  }

  /** Random rows, and some of those that are far larger or smaller than all of them. */
  private static int[] sample(Predictors predictors, int rowCount, int[] glanced) {
    int[] drawn = RowSample.among(rowCount, SAMPLED_ROWS);
    IntToDoubleFunction size =
        row -> {
          double sum = 0;
          for (int column : glanced) {
            sum += Math.abs(predictors.get(row, column));
          }
          return sum;
        };
    DoubleSummaryStatistics usual =
        Arrays.stream(drawn).mapToDouble(size).filter(sum -> sum > 0).summaryStatistics();
    IntStream far =
        IntStream.range(0, rowCount)
            .filter(
                row -> {
                  double sum = size.applyAsDouble(row);
                  return sum > GAP * usual.getMax() || (sum > 0 && GAP * sum < usual.getMin());
                });
    return IntStream.concat(Arrays.stream(drawn), far.limit(SAMPLED_ROWS / 10)).toArray();
  }

  /**
   * Cuts the sizes at their widest gap, if that is wider than the larger group or parts mirror
   * images.
   */
  private static Optional<Predicate<Look>> bySize(List<Look> looks) {
    List<Look> sorted = looks.stream().sorted(Comparator.comparingDouble(Look::size)).toList();
    IntToDoubleFunction gapBefore = i -> sorted.get(i).size / sorted.get(i - 1).size;
    int cut =
        IntStream.range(1, sorted.size())
            .boxed()
            .max(Comparator.comparingDouble(gapBefore::applyAsDouble))
            .orElse(0);
    if (cut == 0 || sorted.size() < 4) {
      return Optional.empty();
    }
    List<Look> low = sorted.subList(0, cut);
    List<Look> high = sorted.subList(cut, sorted.size());
    boolean highIsOdd = high.size() <= low.size();
    List<Look> most = highIsOdd ? low : high;
    double width = most.get(most.size() - 1).size / most.get(0).size;
    boolean isMirrored =
        quantile(low, Look::likeness, 0.5) * quantile(high, Look::likeness, 0.5)
            < -LIKENESS * LIKENESS;
    // A blank is small too, but it lacks the others' shape.
    boolean isClear =
        gapBefore.applyAsDouble(cut) > (isMirrored ? GAP : Math.max(GAP, width))
            && quantile(high, Look::size, 0.5) > FACTOR * quantile(low, Look::size, 0.5)
            && (highIsOdd || quantile(low, look -> Math.abs(look.likeness), 0.5) > 0.5);
    double border = Math.sqrt(sorted.get(cut - 1).size) * Math.sqrt(sorted.get(cut).size);
    return isClear ? Optional.of(look -> (look.size > border) == highIsOdd) : Optional.empty();
  }

  /**
   * Centred spectra also point both ways, but their values have both signs. Where a slope merely
   * varies around zero, some rows are nearly level.
   */
  private static Optional<Predicate<Look>> byShape(List<Look> looks) {
    List<Look> shaped =
        looks.stream()
            .filter(
                look -> Math.abs(look.likeness) > LIKENESS && look.relief > 0 && look.relief < 3)
            .toList();
    List<Look> up = shaped.stream().filter(look -> look.likeness > 0).toList();
    List<Look> down = shaped.stream().filter(look -> look.likeness < 0).toList();
    boolean isClear =
        shaped.size() >= Math.max(4, 0.9 * looks.size())
            && Stream.of(up, down)
                .allMatch(
                    group ->
                        !group.isEmpty()
                            && quantile(group, Look::relief, 0.1)
                                > 0.4 * quantile(group, Look::relief, 0.5));
    double oddSign = down.size() <= up.size() ? -1 : 1;
    return isClear ? Optional.of(look -> oddSign * look.likeness > LIKENESS / 2) : Optional.empty();
  }

  private Look look(int row) {
    double[] values = values(row);
    double size = 0;
    for (double value : values) {
      size += Math.abs(value);
    }
    double mean = Vectors.mean(values);
    Vectors.shift(-mean, values);
    double norm = Vectors.norm(values);
    return new Look(
        size / values.length,
        Vectors.dot(values, shape) / norm / Vectors.norm(shape),
        norm / Math.sqrt(Math.max(1, values.length - 1)) / mean);
  }

  /** A missing value counts as the mean of the others. */
  private double[] values(int row) {
    double[] values = predictors.pick(row, columns);
    if (!Vectors.isFinite(values)) {
      double mean = Arrays.stream(values).filter(Double::isFinite).average().orElse(0);
      Arrays.setAll(values, j -> Double.isFinite(values[j]) ? values[j] : mean);
    }
    return values;
  }

  /** Flat rows have no shape, and a warning of their own. */
  private static boolean isUsable(Look look) {
    return look.size > 0 && Double.isFinite(look.likeness) && Math.abs(look.relief) > 1e-12;
  }

  private static double quantile(List<Look> looks, ToDoubleFunction<Look> value, double share) {
    return Vectors.ranked(
        looks.stream().mapToDouble(value).toArray(), (int) (share * looks.size()));
  }

  private static int[] spread(Series axis, int count) {
    return Arrays.stream(Ranges.evenlySpaced(axis.size(), count))
        .map(i -> axis.columns()[i])
        .toArray();
  }
}
