package io.ppls.data;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * One split of the rows into training and held-out ones.
 *
 * @param assignment each row's fold in this repeat, shared by all of its folds
 * @param heldOut in ascending order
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
    return IntStream.range(0, assignment.length).filter(row -> !holdsOut(row)).toArray();
  }

  /** [row]: a held-out row is a row of weight zero. */
  public double[] trainingWeights(Weights weights) {
    double[] training = Arrays.copyOf(weights.values(), assignment.length);
    for (int row : heldOut) {
      training[row] = 0;
    }
    return training;
  }
}
