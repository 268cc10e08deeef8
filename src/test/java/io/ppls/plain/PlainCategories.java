package io.ppls.plain;

import java.util.Arrays;

/** One indicator per level. A row whose level no training row has gets the indicators' means. */
final class PlainCategories {
  private PlainCategories() {}

  static int count(int[] levels) {
    return Arrays.stream(levels).max().orElseThrow() + 1;
  }

  static double[][] append(double[][] design, int[][] categories, int[] training) {
    double[][] wider = design;
    for (int[] levels : categories) {
      double[] shares =
          Dense.vector(
              count(levels),
              level ->
                  (double) Arrays.stream(training).filter(row -> levels[row] == level).count()
                      / training.length);
      double[][] left = wider;
      int width = left[0].length;
      wider =
          Dense.matrix(
              left.length,
              width + shares.length,
              (i, j) ->
                  j < width
                      ? left[i][j]
                      : shares[levels[i]] == 0
                          ? shares[j - width]
                          : levels[i] == j - width ? 1 : 0);
    }
    return wider;
  }
}
