package io.ppls.learner;

import io.ppls.data.Dataset;
import io.ppls.data.Fold;
import io.ppls.data.Folds;
import io.ppls.data.Weights;
import io.ppls.error.JobException;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.model.Model;
import io.ppls.pool.Compute;
import io.ppls.selection.Assessment;
import io.ppls.selection.ErrorGrid;
import java.util.List;
import java.util.function.Function;

/**
 * Every row's prediction by a model that saw nothing of its fold, and the errors that follow.
 *
 * @param predictions [response][row]
 */
record OuterErrors(Dataset data, List<Fold> folds, double[][] predictions) {

  static OuterErrors of(
      Dataset data, List<Fold> folds, Function<Fold, Model> modelWithout, Compute compute) {
    double[][] predictions = Matrices.zeros(data.responses().count(), data.rowCount());
    for (Fold fold : folds) {
      double[][] predicted = modelWithout.apply(fold).predict(data.subset(fold.heldOut()), compute);
      for (int r = 0; r < predictions.length; r++) {
        for (int i = 0; i < predicted.length; i++) {
          predictions[r][fold.heldOut()[i]] = predicted[i][r];
        }
      }
    }
    if (!Matrices.isFinite(predictions)) {
      throw JobException.overflow();
    }
    return new OuterErrors(data, folds, predictions);
  }

  OuterErrors among(int[] rows) {
    Folds all = Folds.given(folds.get(0).assignment(), folds.size());
    return new OuterErrors(data.subset(rows), all.among(rows).firstRepeat(), predictionsOf(rows));
  }

  double[][] predictionsOf(int[] rows) {
    return Matrices.of(predictions.length, r -> Vectors.pick(predictions[r], rows));
  }

  /**
   * Its grid has one cell, so that the reader of a result finds the errors where it always does.
   */
  Assessment assessment() {
    Weights weights = data.weights();
    double[][] errors = Matrices.minus(predictions, data.responses().values());
    double[] variances = data.responses().variances(weights);
    double[] mse = meanSquares(errors, data.allRows());
    double[] foldScores =
        Vectors.of(
            folds.size(),
            f -> ErrorGrid.score(meanSquares(errors, folds.get(f).heldOut()), variances));
    ErrorGrid grid =
        new ErrorGrid(
            new double[1],
            new double[][][] {{mse}},
            baselineMse(),
            variances,
            new double[][] {{ErrorGrid.score(mse, variances)}},
            new double[][] {{Math.sqrt(Vectors.variance(foldScores) / folds.size())}});
    double[] bias = Vectors.of(errors.length, r -> weights.mean(errors[r]));
    return Assessment.of(grid, new ErrorGrid.Cell(0, 1), folds.size(), bias, weights);
  }

  /** [response]: the error of predicting each fold by the mean of the others. */
  double[] baselineMse() {
    return meanSquares(errorsOfTheMean(), data.allRows());
  }

  private double[][] errorsOfTheMean() {
    double[][] observed = data.responses().values();
    double[][] errors = Matrices.copy(observed);
    for (Fold fold : folds) {
      int[] training = fold.trainingRows();
      for (int r = 0; r < observed.length; r++) {
        double mean = data.weights().subset(training).mean(Vectors.pick(observed[r], training));
        for (int row : fold.heldOut()) {
          errors[r][row] -= mean;
        }
      }
    }
    return errors;
  }

  private double[] meanSquares(double[][] errors, int[] rows) {
    Weights weights = data.weights().subset(rows);
    return Vectors.of(
        errors.length, r -> weights.sumOfSquares(Vectors.pick(errors[r], rows)) / weights.total());
  }
}
