package io.ppls.data;

import java.util.stream.IntStream;

/**
 * One split of the rows into training and held-out ones.
 *
 * @param assignment each row's fold in this repeat, shared by all of its folds
 * @param heldOut in ascending order
 */
public record Fold(int repeat, int index, int[] assignment, int[] heldOut) {
  /** The final fit runs as one more fold, which holds nothing out. */
  static Fold refit(int rows) {
    return new Fold(-1, -1, new int[rows], new int[0]);
  }

  public boolean isRefit() {
    return index < 0;
  }

  public boolean holdsOut(int row) {
    return assignment[row] == index;
  }

  public int[] trainingRows() {
    return IntStream.range(0, assignment.length).filter(row -> !holdsOut(row)).toArray();
  }
}
