package io.ppls.learner;

import io.ppls.data.Dataset;
import io.ppls.data.Fold;
import io.ppls.data.FoldScheme;
import io.ppls.data.Weights;
import io.ppls.error.JobException;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import java.util.List;

/**
 * Assesses a learner as a whole, choices and all: each outer fold is predicted by what the learner
 * made of the other rows, and it sees nothing of that fold.
 */
public record NestedValidation(Learner learner, FoldScheme scheme) {
  /**
   * With one value per response.
   *
   * @param predictions [response][row]
   * @param baselineMse of predicting the mean of the other folds
   * @param foldScores [fold]: the mean over responses of mse / variance
   */
  public record Assessment(
      double[][] predictions,
      double[] mse,
      double[] bias,
      double[] baselineMse,
      double[] foldScores) {}

  public Assessment assess(Dataset data, Compute compute) {
    double[][] observed = data.responses().values();
    double[] variances = data.responses().variances(data.weights());
    double[][] errors = Matrices.copy(observed);
    double[][] baseline = Matrices.copy(observed);
    double[][] predictions = Matrices.zeros(observed.length, data.rowCount());
    List<Fold> folds = scheme.split(data).firstRepeat();
    double[] foldScores = new double[folds.size()];
    for (Fold fold : folds) {
      Dataset training = data.subset(fold.trainingRows());
      Dataset heldOut = data.subset(fold.heldOut());
      double[][] predicted = learner.learn(training, compute).predict(heldOut, compute);
      for (int r = 0; r < observed.length; r++) {
        double mean = training.weights().mean(training.responses().values()[r]);
        for (int i = 0; i < predicted.length; i++) {
          int row = fold.heldOut()[i];
          predictions[r][row] = predicted[i][r];
          errors[r][row] = predicted[i][r] - observed[r][row];
          baseline[r][row] -= mean;
        }
        double mse =
            heldOut.weights().sumOfSquares(Vectors.pick(errors[r], fold.heldOut()))
                / heldOut.weights().total();
        foldScores[fold.index()] += variances[r] > 0 ? mse / variances[r] / observed.length : 0;
      }
    }
    if (!Matrices.isFinite(predictions)) {
      throw JobException.overflow();
    }
    Weights weights = data.weights();
    return new Assessment(
        predictions,
        Vectors.of(errors.length, r -> weights.sumOfSquares(errors[r]) / weights.total()),
        Vectors.of(errors.length, r -> weights.mean(errors[r])),
        Vectors.of(errors.length, r -> weights.sumOfSquares(baseline[r]) / weights.total()),
        foldScores);
  }
}
