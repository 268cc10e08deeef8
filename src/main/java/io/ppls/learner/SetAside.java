package io.ppls.learner;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The rows that a fit left out.
 *
 * @param rows in ascending order
 * @param heldOut [response][one of the rows]: the predictions that count in the fit's errors
 */
public record SetAside(int[] rows, double[][] heldOut) {
  public static final SetAside NONE = new SetAside(new int[0], new double[0][]);

  public boolean has(int row) {
    return Arrays.binarySearch(rows, row) >= 0;
  }

  /** Gives the other rows of a dataset with so many. */
  public int[] keptAmong(int count) {
    return IntStream.range(0, count).filter(row -> !has(row)).toArray();
  }
}
