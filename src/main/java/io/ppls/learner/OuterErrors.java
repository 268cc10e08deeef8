package io.ppls.learner;

import io.ppls.data.Dataset;
import io.ppls.data.Fold;
import io.ppls.data.Folds;
import io.ppls.data.Weights;
import io.ppls.error.JobException;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.selection.Assessment;
import io.ppls.selection.ClassErrors;
import io.ppls.selection.ErrorGrid;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.DoubleStream;

/**
 * Every row's prediction by a model that saw nothing of its fold, and the errors that follow.
 *
 * @param predictions [response][row]
 */
public record OuterErrors(Dataset data, List<Fold> folds, double[][] predictions) {

  /** Takes the predictions of each fold's held-out rows, as [row][response]. */
  static OuterErrors of(Dataset data, List<Fold> folds, Function<Fold, double[][]> ofFold) {
    double[][] predictions = Matrices.zeros(data.responses().count(), data.rowCount());
    for (Fold fold : folds) {
      double[][] predicted = ofFold.apply(fold);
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
   * Averages the squared errors of several draws of the folds on the same rows. Averaging their
   * predictions instead would assess a better model than any that was fitted.
   *
   * <p>The grid has one cell, so that the reader of a result finds the errors where it always does.
   */
  public static Assessment assessment(List<OuterErrors> repeats) {
    OuterErrors first = repeats.get(0);
    Weights weights = first.data.weights();
    int folds = first.folds.size();
    double[] variances = first.data.responses().variances(weights);
    double[] mse = mean(repeats, each -> each.meanSquares(each.errors(), each.data.allRows()));
    double[] foldScores =
        repeats.stream().flatMapToDouble(each -> each.foldScores(variances)).toArray();
    ErrorGrid grid =
        new ErrorGrid(
            new double[1],
            new double[][][] {{mse}},
            mean(repeats, OuterErrors::baselineMse),
            variances,
            new double[][] {{ErrorGrid.score(mse, variances)}},
            new double[][] {{Math.sqrt(Vectors.variance(foldScores) / folds)}});
    double[] bias =
        mean(repeats, each -> Arrays.stream(each.errors()).mapToDouble(weights::mean).toArray());
    return Assessment.of(grid, new ErrorGrid.Cell(0, 1), folds, bias, weights)
        .withClasses(ClassErrors.of(first.data, first.predictions));
  }

  private static double[] mean(List<OuterErrors> repeats, Function<OuterErrors, double[]> figures) {
    List<double[]> each = repeats.stream().map(figures).toList();
    return Vectors.of(
        each.get(0).length, r -> each.stream().mapToDouble(of -> of[r]).sum() / each.size());
  }

  private double[][] errors() {
    return Matrices.minus(predictions, data.responses().values());
  }

  private DoubleStream foldScores(double[] variances) {
    double[][] errors = errors();
    return folds.stream()
        .mapToDouble(fold -> ErrorGrid.score(meanSquares(errors, fold.heldOut()), variances));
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
