package io.ppls.diagnostics;

import io.ppls.data.Dataset;
import io.ppls.data.Folds;
import io.ppls.linalg.Ranges;
import io.ppls.linalg.Vectors;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Looks for rows that are scans of one sample and lie in different folds. A held-out row then has a
 * twin among the training rows, and even noise validates well. Twins have the same responses; since
 * other rows can too, it takes one more sign.
 */
public final class RepeatedSamples {
  private static final int MOST_ROWS = 10_000;
  private static final int PROBES = 60;
  private static final int COLUMNS = 48;

  /** A probe is compared with this number of rows that share its response, and as many others. */
  private static final int COMPARED = 4;

  /** With fewer values, the responses are classes or a design's levels, which all rows share. */
  private static final int FEWEST_VALUES = 5;

  private static final double ENOUGH = 0.15;

  private final Dataset data;
  private final int[] folds;
  private final int rows;

  private RepeatedSamples(Dataset data, int[] folds) {
    this.data = data;
    this.folds = folds;
    this.rows = Math.min(data.rowCount(), MOST_ROWS);
  }

  /**
   * Whether rows that look like scans of one sample fall into different folds.
   *
   * @param labels of a row of the dataset; empty if it has none
   * @param columns the predictors to compare rows by
   */
  public static boolean areSplit(
      Dataset data, Folds folds, IntFunction<String> labels, int[] columns) {
    if (folds.count() == 0) {
      return false;
    }
    RepeatedSamples search = new RepeatedSamples(data, folds.foldOfEachRow());
    if (data.responses().classes().isPresent()) {
      // All rows of a class have the same responses, so only labels finer than the classes can
      // tell.
      long named = IntStream.range(0, search.rows).mapToObj(labels).distinct().count();
      return named > data.responses().count() && search.shareLabels(labels);
    }
    double[] sorted = Arrays.copyOf(data.responses().values()[0], search.rows);
    Arrays.sort(sorted);
    long repeats =
        IntStream.range(1, sorted.length).filter(i -> sorted[i] == sorted[i - 1]).count();
    if (repeats < ENOUGH / 2 * search.rows || search.rows - repeats < FEWEST_VALUES) {
      return false;
    }
    return search.shareLabels(labels) || search.followEachOther() || search.lookAlike(columns);
  }

  /** A label that goes with many responses names a variety or a batch, not a sample. */
  private boolean shareLabels(IntFunction<String> labels) {
    Collection<List<Integer>> groups =
        IntStream.range(0, rows)
            .filter(row -> !labels.apply(row).isEmpty())
            .boxed()
            .collect(Collectors.groupingBy(labels::apply))
            .values();
    int split =
        groups.stream()
            .filter(group -> group.stream().allMatch(row -> sameResponses(row, group.get(0))))
            .filter(group -> group.stream().anyMatch(row -> folds[row] != folds[group.get(0)]))
            .mapToInt(List::size)
            .sum();
    return split >= ENOUGH * rows;
  }

  /** In a table that is sorted by the response, equal ones follow each other anyway. */
  private boolean followEachOther() {
    double[] y = data.responses().values()[0];
    long rises = IntStream.range(1, rows).filter(row -> y[row] > y[row - 1]).count();
    long falls = IntStream.range(1, rows).filter(row -> y[row] < y[row - 1]).count();
    long twins =
        IntStream.range(1, rows)
            .filter(row -> sameResponses(row, row - 1) && folds[row] != folds[row - 1])
            .count();
    long byChance =
        IntStream.range(0, rows).filter(row -> sameResponses(row, (row + rows / 3) % rows)).count();
    return 5 * Math.min(rises, falls) > rises + falls && twins - byChance >= 2 * ENOUGH * rows;
  }

  /** Whether rows lie far closer to one of their own response than to any of the next responses. */
  private boolean lookAlike(int[] columns) {
    double[] y = data.responses().values()[0];
    int[] order =
        IntStream.range(0, rows)
            .boxed()
            .sorted(Comparator.comparingDouble(row -> y[row]))
            .mapToInt(Integer::intValue)
            .toArray();
    int[] probes = Ranges.evenlySpaced(rows, PROBES);
    int[] some =
        Arrays.stream(Ranges.evenlySpaced(columns.length, COLUMNS)).map(j -> columns[j]).toArray();
    double[] variances =
        Vectors.of(
            some.length,
            j ->
                Vectors.variance(
                    Vectors.of(
                        probes.length, i -> data.predictors().get(order[probes[i]], some[j]))));
    int twins = 0;
    for (int probe : probes) {
      int row = order[probe];
      IntToDoubleFunction distance = other -> squaredDistance(row, other, some, variances);
      double unrelated =
          around(order, probe, other -> !sameResponses(row, other))
              .mapToDouble(distance)
              .min()
              .orElse(0);
      int[] close =
          around(order, probe, other -> sameResponses(row, other))
              .filter(other -> distance.applyAsDouble(other) < unrelated / 16)
              .toArray();
      twins += Arrays.stream(close).anyMatch(other -> folds[other] != folds[row]) ? 1 : 0;
    }
    return twins >= 2 * ENOUGH * probes.length;
  }

  /** Takes the nearest few wanted rows on each side of a position in the order. */
  private static IntStream around(int[] order, int at, IntPredicate wanted) {
    return IntStream.concat(
        IntStream.iterate(at - 1, i -> i >= 0, i -> i - 1)
            .map(i -> order[i])
            .filter(wanted)
            .limit(COMPARED),
        IntStream.range(at + 1, order.length).map(i -> order[i]).filter(wanted).limit(COMPARED));
  }

  private double squaredDistance(int first, int second, int[] columns, double[] variances) {
    double sum = 0;
    for (int j = 0; j < columns.length; j++) {
      double gap =
          data.predictors().get(first, columns[j]) - data.predictors().get(second, columns[j]);
      sum += variances[j] > 0 && !Double.isNaN(gap) ? gap * gap / variances[j] : 0;
    }
    return sum;
  }

  private boolean sameResponses(int first, int second) {
    for (double[] values : data.responses().values()) {
      if (values[first] != values[second]) {
        return false;
      }
    }
    return true;
  }
}
