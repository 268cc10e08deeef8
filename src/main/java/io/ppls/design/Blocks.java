package io.ppls.design;

import io.ppls.linalg.BandMatrix;
import java.util.stream.IntStream;

/**
 * Which design columns belong to which input column: first the predictors, with equally many each,
 * then the categories, with one per level.
 */
public final class Blocks {
  private final int predictors;
  private final int predictorSize;
  private final boolean predictorsSumToOne;

  /** Where each category starts, and then where the last one ends. */
  private final int[] categoryStarts;

  Blocks(int predictors, int predictorSize, boolean predictorsSumToOne, int[] levelCounts) {
    this.predictors = predictors;
    this.predictorSize = predictorSize;
    this.predictorsSumToOne = predictorsSumToOne;
    this.categoryStarts = new int[levelCounts.length + 1];
    categoryStarts[0] = predictors * predictorSize;
    for (int c = 0; c < levelCounts.length; c++) {
      categoryStarts[c + 1] = categoryStarts[c] + levelCounts[c];
    }
  }

  public int count() {
    return predictors + categoryStarts.length - 1;
  }

  public int columns() {
    return start(count());
  }

  /** The columns before the categories'. Only they are ever scaled or penalised. */
  public int predictorColumns() {
    return start(predictors);
  }

  public int start(int block) {
    return block < predictors ? block * predictorSize : categoryStarts[block - predictors];
  }

  public int end(int block) {
    return start(block + 1);
  }

  public int size(int block) {
    return end(block) - start(block);
  }

  /** Whether the block's columns add up to 1 in every row, and so repeat the intercept. */
  public boolean sumsToOne(int block) {
    return predictorsSumToOne || block >= predictors;
  }

  /** Whether the matrix has no entry that joins two blocks. */
  public boolean separate(BandMatrix matrix) {
    return IntStream.range(0, count())
        .allMatch(
            block ->
                IntStream.range(start(block), end(block))
                    .allMatch(column -> matrix.rows()[column].length <= column - start(block) + 1));
  }

  /** [block]: the sum of the values of the block's columns. */
  public double[] sums(double[] values) {
    double[] sums = new double[count()];
    for (int block = 0; block < sums.length; block++) {
      for (int column = start(block), end = end(block); column < end; column++) {
        sums[block] += values[column];
      }
    }
    return sums;
  }

  /**
   * Gives each level without training rows the average of its category's weights, so that it
   * predicts as the training average. No training score changes.
   *
   * @param means [column]: the training mean, which for an indicator is its level's share
   */
  public void averageUnseenLevels(double[] means, double[] weights) {
    for (int block = predictors; block < count(); block++) {
      double average = 0;
      for (int column = start(block); column < end(block); column++) {
        average += means[column] * weights[column];
      }
      for (int column = start(block); column < end(block); column++) {
        weights[column] = means[column] == 0 ? average : weights[column];
      }
    }
  }
}
