package io.ppls.selection;

import io.ppls.data.Weights;
import io.ppls.linalg.Vectors;

/**
 * The errors of a model on held-out rows, with one value per response.
 *
 * @param grid has a single cell if the errors played no part in choosing the model
 * @param folds in one repeat
 * @param isNested whether the rows were held out of every choice, and not only of the fitting
 * @param plainRmse of plain PLS on the same folds, if it was run for comparison; otherwise empty
 */
public record Assessment(
    ErrorGrid grid,
    int folds,
    double[] rmse,
    double[] q2,
    double[] bias,
    boolean isNested,
    double[] plainRmse) {

  /** Gives the errors of the cell that was chosen. */
  public static Assessment of(
      ErrorGrid grid, ErrorGrid.Cell cell, int folds, double[] bias, Weights weights) {
    return of(grid, grid.mse()[cell.lambdaIndex()][cell.components() - 1], folds, bias, weights);
  }

  /** Takes the mean squared errors, if they count rows that the grid does not. */
  public static Assessment of(
      ErrorGrid grid, double[] mse, int folds, double[] bias, Weights weights) {
    double[] variances = grid.variances();
    double share = weights.freedom() / weights.total();
    return new Assessment(
        grid,
        folds,
        Vectors.of(mse.length, r -> Math.sqrt(mse[r])),
        Vectors.of(mse.length, r -> variances[r] > 0 ? 1 - mse[r] / (share * variances[r]) : 0),
        bias,
        false,
        new double[0]);
  }

  public Assessment asNested(double[] rmseOfPlainPls) {
    return new Assessment(grid, folds, rmse, q2, bias, true, rmseOfPlainPls);
  }

  /** The error of predicting the mean of the training rows. */
  public double baselineRmse(int response) {
    return Math.sqrt(grid.baselineMse()[response]);
  }
}
