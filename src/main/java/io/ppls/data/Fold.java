package io.ppls.data;

import java.util.Arrays;

/**
 * One split of the rows into training and held-out ones.
 *
 * @param assignment [row]: the row's fold in this repeat; the repeat's folds share the array
 * @param heldOut the held-out rows, in ascending order
 */
public record Fold(int repeat, int index, int[] assignment, int[] heldOut) {
  /** The final fit runs as one more fold, which holds nothing out. */
  public static Fold refit(int rows) {
    return new Fold(-1, -1, new int[rows], new int[0]);
  }

  public boolean isRefit() {
    return index < 0;
  }

  public boolean holdsOut(int row) {
    return assignment[row] == index;
  }

  public int[] trainingRows() {
    int[] rows = new int[assignment.length - heldOut.length];
    for (int row = 0, count = 0; count < rows.length; row++) {
      rows[count] = row;
      count += holdsOut(row) ? 0 : 1;
    }
    return rows;
  }

  /** [row]: the row's weight, which is zero if it is held out. */
  public double[] trainingWeights(Weights weights) {
    double[] training = Arrays.copyOf(weights.values(), assignment.length);
    for (int row : heldOut) {
      training[row] = 0;
    }
    return training;
  }
}
