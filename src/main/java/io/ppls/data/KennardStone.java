package io.ppls.data;

import io.ppls.linalg.Vectors;
import java.util.BitSet;

/** Picks each row as far as possible from those picked before (Kennard and Stone 1969). */
public final class KennardStone {
  private KennardStone() {}

  /** The estimated time of {@link #pick}, in multiply-adds. */
  public static double work(int rows, int columns) {
    return 1.5 * rows * rows * columns;
  }

  /** Picks {@code count} of two or more rows, starting with the two that are farthest apart. */
  public static BitSet pick(double[][] rows, int count) {
    int next = 0;
    double farthest = -1;
    for (int i = 0; i < rows.length; i++) {
      for (int j = i + 1; j < rows.length; j++) {
        double distance = distance(rows[i], rows[j]);
        if (distance > farthest) {
          farthest = distance;
          next = i;
        }
      }
    }
    BitSet picked = new BitSet();
    double[] nearest = Vectors.filled(rows.length, Double.POSITIVE_INFINITY);
    for (int round = 0; round < count; round++) {
      picked.set(next);
      double[] newest = rows[next];
      next = picked.nextClearBit(0);
      for (int i = next; i < rows.length; i = picked.nextClearBit(i + 1)) {
        nearest[i] = Math.min(nearest[i], distance(newest, rows[i]));
        next = nearest[i] > nearest[next] ? i : next;
      }
    }
    return picked;
  }

  private static double distance(double[] first, double[] second) {
    double sum = 0;
    for (int j = 0; j < first.length; j++) {
      sum += (first[j] - second[j]) * (first[j] - second[j]);
    }
    return sum;
  }
}
