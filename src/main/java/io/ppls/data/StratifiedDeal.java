package io.ppls.data;

import java.util.Arrays;

/** Deals whole groups to folds, so that each fold gets about its share of every class. */
record StratifiedDeal(int[][] groups, int[] classOfRow, int folds) {
  /** Gives each row's fold. The order of the groups decides among equally good ways. */
  int[] inOrder(int[] order) {
    int classes = Arrays.stream(classOfRow).max().orElseThrow() + 1;
    double[] totals = new double[classes];
    Arrays.stream(classOfRow).forEach(k -> totals[k]++);
    double[][] shares = new double[folds][classes];
    int[] sizes = new int[folds];
    int[] foldOfRow = new int[classOfRow.length];
    for (int group : order) {
      int best = 0;
      double least = Double.POSITIVE_INFINITY;
      for (int fold = 0; fold < folds; fold++) {
        // This is how much of the group's own classes the fold has already.
        double held = 0;
        for (int row : groups[group]) {
          held += shares[fold][classOfRow[row]];
        }
        if (held < least || (held == least && sizes[fold] < sizes[best])) {
          best = fold;
          least = held;
        }
      }
      for (int row : groups[group]) {
        foldOfRow[row] = best;
        shares[best][classOfRow[row]] += 1 / totals[classOfRow[row]];
      }
      sizes[best] += groups[group].length;
    }
    return foldOfRow;
  }
}
