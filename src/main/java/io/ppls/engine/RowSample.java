package io.ppls.engine;

import io.ppls.linalg.Ranges;

/** The evenly spaced rows that get per-row output: all of them, unless the table is tall. */
public record RowSample(int rows, int size) {
  /** About 400 kB, which leaves room for the model in a message of 1 MB. */
  private static final int MOST_VALUES = 50_000;

  public static RowSample of(Problem problem) {
    int perRow = problem.components() + 3 * problem.responses() + 2;
    return new RowSample(
        problem.rows(),
        Math.min(problem.rows(), Math.max(50, Math.min(2000, MOST_VALUES / perRow))));
  }

  public int[] allRows() {
    return Ranges.evenlySpaced(rows, size);
  }

  boolean isWhole() {
    return size == rows;
  }

  /** The row's place in the sample, or -1. */
  int slotOf(int row) {
    int slot = (int) (((long) row * size + rows - 1) / rows);
    return slot < size && row(slot) == row ? slot : -1;
  }

  private int row(int slot) {
    return (int) ((long) slot * rows / size);
  }
}
