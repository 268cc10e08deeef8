package io.ppls.engine;

import java.util.stream.IntStream;

/** The evenly spaced rows that get per-row output: all of them, unless the table is tall. */
record RowSample(int rows, int size) {
  /** About 400 kB, which leaves room for the model in a message of 1 MB. */
  private static final int MOST_VALUES = 50_000;

  static RowSample of(Shape shape) {
    int perRow = shape.settings().components() + 3 * shape.responses() + 2;
    return new RowSample(
        shape.rows(), Math.min(shape.rows(), Math.max(50, Math.min(2000, MOST_VALUES / perRow))));
  }

  int row(int slot) {
    return (int) ((long) slot * rows / size);
  }

  int[] allRows() {
    return IntStream.range(0, size).map(this::row).toArray();
  }

  /** The row's place in the sample, or -1. */
  int slotOf(int row) {
    int slot = (int) (((long) row * size + rows - 1) / rows);
    return slot < size && row(slot) == row ? slot : -1;
  }
}
