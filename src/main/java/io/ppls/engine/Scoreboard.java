package io.ppls.engine;

import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** Adds up the folds' errors over the grid. Cells are laid out as in {@link FoldErrors}. */
final class Scoreboard {
  private final Shape shape;
  private final int components;
  private final int responses;
  private final double[] variances;
  private final double[][] squares;
  private final double[][] sums;
  private final List<RunningVariance> foldScores;

  /** [lambda][slot][cell]. */
  private final double[][][] sampledResiduals;

  Scoreboard(Shape shape, double[][] observed, RowSample sample) {
    this.shape = shape;
    this.components = shape.settings().components();
    this.responses = observed.length;
    this.variances = Vectors.of(responses, r -> Vectors.variance(observed[r]));
    this.squares = Matrices.zeros(shape.lambdas(), (components + 1) * responses);
    this.sums = Matrices.zeros(shape.lambdas(), (components + 1) * responses);
    this.foldScores =
        Stream.generate(() -> new RunningVariance(components)).limit(shape.lambdas()).toList();
    this.sampledResiduals = new double[shape.lambdas()][sample.size()][];
  }

  void add(FoldErrors errors) {
    int lambda = errors.lambdaIndex;
    Vectors.add(errors.squares, squares[lambda]);
    Vectors.add(errors.sums, sums[lambda]);
    int rows = errors.fold.heldOut().length;
    foldScores.get(lambda).add(Vectors.of(components, a -> score(errors.squares, a + 1) / rows));
    errors.sampled.forEach(row -> sampledResiduals[lambda][row.slot()] = row.residuals());
  }

  ErrorGrid grid() {
    if (!Matrices.isFinite(squares)) {
      throw Recurrence.overflow();
    }
    int lambdas = shape.lambdas();
    double[][][] mse = new double[lambdas][][];
    Arrays.setAll(mse, l -> Matrices.of(components, a -> perPrediction(squares[l], a + 1)));
    return new ErrorGrid(
        shape.settings().lambdas(),
        mse,
        perPrediction(squares[0], 0),
        variances,
        Matrices.of(
            lambdas, l -> Vectors.of(components, a -> score(squares[l], a + 1) / predictions())),
        Matrices.of(
            lambdas,
            l ->
                Vectors.of(
                    components, a -> Math.sqrt(foldScores.get(l).variance(a) / shape.folds()))),
        score(squares[0], 0) / predictions());
  }

  Fit.HeldOut heldOut(ErrorGrid.Cell cell, double[][] sampledObserved) {
    double[] mse = perPrediction(squares[cell.lambdaIndex()], cell.components());
    double[] meanResiduals = perPrediction(sums[cell.lambdaIndex()], cell.components());
    double[][] residuals = sampledResiduals[cell.lambdaIndex()];
    double share = (shape.rows() - 1.0) / shape.rows();
    return new Fit.HeldOut(
        Vectors.of(responses, r -> Math.sqrt(mse[r])),
        Vectors.of(responses, r -> variances[r] > 0 ? 1 - mse[r] / (share * variances[r]) : 0),
        Vectors.of(responses, r -> 0 - meanResiduals[r]),
        Matrices.of(
            responses,
            r ->
                Vectors.of(
                    residuals.length,
                    slot ->
                        sampledObserved[r][slot]
                            - residuals[slot][cell.components() * responses + r])));
  }

  /** A constant response has no error and no say. */
  private double score(double[] cells, int count) {
    double sum = 0;
    for (int r = 0; r < responses; r++) {
      sum += variances[r] > 0 ? cells[count * responses + r] / variances[r] : 0;
    }
    return sum / responses;
  }

  private double[] perPrediction(double[] cells, int count) {
    return Vectors.of(responses, r -> cells[count * responses + r] / predictions());
  }

  private double predictions() {
    return (double) shape.rows() * shape.repeats();
  }
}
