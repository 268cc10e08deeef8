package io.ppls.data;

import io.ppls.linalg.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Picks each row as far as possible from those picked before (Kennard and Stone 1969). */
public final class KennardStone {
  /** {@link #ranked} looks for its first pair among this many rows. */
  private static final int OUTERMOST = 1000;

  /**
   * One pick.
   *
   * @param distance from the nearest earlier pick; infinite for the first
   */
  public record Pick(int row, double distance) {}

  private KennardStone() {}

  /** The estimated time of {@link #pick}, in multiply-adds. */
  public static double work(int rows, int columns) {
    return 1.5 * rows * rows * columns;
  }

  /** Picks {@code count} of two or more rows, starting with the two that are farthest apart. */
  public static BitSet pick(double[][] rows, int count) {
    BitSet picked = new BitSet();
    int first = endOfWidestPair(rows, IntStream.range(0, rows.length).toArray());
    from(first, rows, count).forEach(pick -> picked.set(pick.row));
    return picked;
  }

  /**
   * Lists the picks in order, in time that grows with rows times count. It starts with the widest
   * pair among the rows that are farthest from the mean.
   */
  public static List<Pick> ranked(double[][] rows, int count) {
    double[] mean = Vectors.combine(Vectors.filled(rows.length, 1.0 / rows.length), rows);
    double[] radii =
        Vectors.of(rows.length, i -> squaredDistance(rows[i], mean, Double.POSITIVE_INFINITY));
    int[] outermost =
        IntStream.range(0, rows.length)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> -radii[i]))
            .limit(OUTERMOST)
            .mapToInt(Integer::intValue)
            .sorted()
            .toArray();
    return from(endOfWidestPair(rows, outermost), rows, count);
  }

  /** Overwrites the rows. A missing value becomes 0, and so does a constant column. */
  public static void centre(double[][] rows, boolean scale) {
    for (int j = 0; j < rows[0].length; j++) {
      int column = j;
      double[] known =
          Arrays.stream(rows).mapToDouble(row -> row[column]).filter(Double::isFinite).toArray();
      boolean varies = known.length > 0 && !Rounding.isConstant(known);
      double mean = varies ? Vectors.mean(known) : 0;
      double unit = varies && scale ? Math.sqrt(Vectors.variance(known)) : 1;
      for (double[] row : rows) {
        row[j] = varies && Double.isFinite(row[j]) ? (row[j] - mean) / unit : 0;
      }
    }
  }

  /** Stops adding once the sum has reached {@code enough}. */
  public static double squaredDistance(double[] first, double[] second, double enough) {
    double sum = 0;
    for (int j = 0; j < first.length && sum < enough; j++) {
      sum += (first[j] - second[j]) * (first[j] - second[j]);
    }
    return sum;
  }

  private static int endOfWidestPair(double[][] rows, int[] among) {
    int end = among[0];
    double widest = -1;
    for (int i = 0; i < among.length; i++) {
      for (int j = i + 1; j < among.length; j++) {
        double distance = squaredDistance(rows[among[i]], rows[among[j]], Double.POSITIVE_INFINITY);
        if (distance > widest) {
          widest = distance;
          end = among[i];
        }
      }
    }
    return end;
  }

  private static List<Pick> from(int first, double[][] rows, int count) {
    List<Pick> picks = new ArrayList<>();
    BitSet picked = new BitSet();
    double[] nearest = Vectors.filled(rows.length, Double.POSITIVE_INFINITY);
    for (int next = first; picks.size() < count; ) {
      picks.add(new Pick(next, Math.sqrt(nearest[next])));
      picked.set(next);
      double[] newest = rows[next];
      next = picked.nextClearBit(0);
      for (int i = next; i < rows.length; i = picked.nextClearBit(i + 1)) {
        nearest[i] = Math.min(nearest[i], squaredDistance(newest, rows[i], nearest[i]));
        next = nearest[i] > nearest[next] ? i : next;
      }
    }
    return picks;
  }
}
