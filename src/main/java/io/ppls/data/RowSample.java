package io.ppls.data;

import io.ppls.linalg.Vectors;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * A random sample of a dataset's rows, which is the same whenever its arguments are. A row's chance
 * follows its weight. The sample is spread over the folds, the groups and the length of the table,
 * but has no stride that rows which take turns could fall in step with.
 *
 * @param rows in ascending order
 * @param weights [sampled row]: its weight over its chance, so that the sample stands for all rows
 */
public record RowSample(int[] rows, Weights weights, boolean isWhole) {
  private static final long SEED = 1;

  /** A small fold is favoured until it can expect this many rows, so that it is not missed. */
  private static final int ROWS_PER_FOLD = 4;

  /** About 400 kB of figures of single rows leave room for the model in a message of 1 MB. */
  private static final int REPORTED_VALUES = 50_000;

  /** How many rows a result has room for, if each also has the scores of some components. */
  public static int reportedSize(Dataset data, int components) {
    int perRow = components + 3 * data.responses().count() + 2;
    return Math.min(data.rowCount(), Math.max(50, Math.min(2000, REPORTED_VALUES / perRow)));
  }

  public static RowSample all(Dataset data) {
    return new RowSample(data.allRows(), data.weights(), true);
  }

  /** Draws {@code size} rows, or takes all if there are no more than that. */
  public static RowSample draw(Dataset data, Folds folds, int size) {
    int rows = data.rowCount();
    if (rows <= size) {
      return all(data);
    }
    int[] foldOfRow = folds.foldOfEachRow();
    double[] chances = chances(importance(data.weights(), foldOfRow, size), size);
    int[] order = sortedBy(foldOfRow, sortedBy(data.groups(), data.allRows()));
    int[] drawn = pivotal(order, chances, size);
    double[] factors = Vectors.of(size, slot -> (double) size / rows / chances[drawn[slot]]);
    return new RowSample(drawn, data.weights().subset(drawn).times(factors), false);
  }

  /** Draws at most {@code size} of some rows that have no folds, groups or weights. */
  public static int[] among(int rows, int size) {
    int[] all = IntStream.range(0, rows).toArray();
    return rows <= size ? all : pivotal(all, Vectors.filled(rows, (double) size / rows), size);
  }

  public int size() {
    return rows.length;
  }

  /** The row's position in the sample, or a negative number if it was not drawn. */
  public int slotOf(int row) {
    return isWhole ? row : Arrays.binarySearch(rows, row);
  }

  /** The sampled rows of the dataset that it was drawn from, with the sample's weights. */
  public Dataset of(Dataset data) {
    return isWhole ? data : data.subset(rows).withWeights(weights);
  }

  /** Each row's weight, raised in folds that are too light for the sample to be sure of them. */
  private static double[] importance(Weights weights, int[] foldOfRow, int size) {
    double[] totals = new double[Arrays.stream(foldOfRow).max().orElse(0) + 1];
    for (int row = 0; row < foldOfRow.length; row++) {
      totals[foldOfRow[row]] += weights.of(row);
    }
    boolean hasRoom = 2 * ROWS_PER_FOLD * totals.length <= size;
    double least = hasRoom ? weights.total() * ROWS_PER_FOLD / size : 0;
    return Vectors.of(
        foldOfRow.length, row -> weights.of(row) * Math.max(1, least / totals[foldOfRow[row]]));
  }

  /** Chances that sum to the size, in proportion to the importance, except that none exceeds 1. */
  private static double[] chances(double[] importance, int size) {
    double factor = size / Vectors.sum(importance);
    for (int certain = 0, before = -1; certain > before && certain < size; ) {
      before = certain;
      certain = 0;
      double others = 0;
      for (double value : importance) {
        certain += value * factor >= 1 ? 1 : 0;
        others += value * factor >= 1 ? 0 : value;
      }
      factor = certain < size ? (size - certain) / others : factor;
    }
    double[] chances = Vectors.times(factor, importance);
    Arrays.setAll(chances, row -> Math.min(1, chances[row]));
    return chances;
  }

  /**
   * The ordered pivotal method of Deville and Tillé (1998). Each row in turn contests its chance
   * with the one undecided row before it, so any stretch of the order gets its share to within two
   * rows.
   */
  private static int[] pivotal(int[] order, double[] chances, int size) {
    Random random = new Random(SEED);
    int[] drawn = new int[size];
    int count = 0;
    int undecided = order[0];
    double pending = 0;
    for (int i = 0; i < order.length && count < size; i++) {
      int row = order[i];
      double sum = pending + chances[row];
      if (sum < 1) {
        undecided = random.nextDouble() * sum < pending ? undecided : row;
        pending = sum;
      } else {
        boolean takesEarlier = random.nextDouble() * (2 - sum) < 1 - chances[row];
        drawn[count++] = takesEarlier ? undecided : row;
        undecided = takesEarlier ? row : undecided;
        pending = sum - 1;
      }
    }
    if (count < size) {
      // Rounding has left the last undecided row's chance just below 1.
      drawn[count] = undecided;
    }
    Arrays.sort(drawn);
    return drawn;
  }

  /** Sorts rows by their keys, and keeps the order among equal ones. The keys may be none. */
  private static int[] sortedBy(int[] keys, int[] rows) {
    if (keys.length == 0) {
      return rows;
    }
    int[] starts = new int[Arrays.stream(keys).max().orElseThrow() + 2];
    for (int key : keys) {
      starts[key + 1]++;
    }
    for (int key = 1; key < starts.length; key++) {
      starts[key] += starts[key - 1];
    }
    int[] sorted = new int[rows.length];
    for (int row : rows) {
      sorted[starts[keys[row]]++] = row;
    }
    return sorted;
  }
}
