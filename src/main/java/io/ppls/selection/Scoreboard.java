package io.ppls.selection;

import io.ppls.data.Dataset;
import io.ppls.data.RowSample;
import io.ppls.engine.FoldErrors;
import io.ppls.engine.Problem;
import io.ppls.error.JobException;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.RunningVariance;
import io.ppls.linalg.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/** Adds up the folds' errors over the grid. Cells are laid out as in {@link FoldErrors}. */
final class Scoreboard {
  private final Problem problem;
  private final RowSample sample;
  private final int components;
  private final int responses;
  private final double[] variances;

  /** The weight of all held-out predictions, over all repeats. */
  private final double weight;

  /** [lambda][cell], like the sums. */
  private final double[][] squares;

  private final double[][] sums;
  private final List<RunningVariance> foldScores;

  /** [lambda][slot][cell]. */
  private final double[][][] sampledResiduals;

  Scoreboard(Problem problem, RowSample sample) {
    Dataset data = problem.data();
    this.problem = problem;
    this.sample = sample;
    this.components = problem.components();
    this.responses = problem.responses();
    this.variances = data.responses().variances(data.weights());
    this.weight = data.weights().total() * problem.folds().repeats();
    this.squares = Matrices.zeros(problem.lambdas(), (components + 1) * responses);
    this.sums = Matrices.zeros(problem.lambdas(), (components + 1) * responses);
    this.foldScores =
        Stream.generate(() -> new RunningVariance(components)).limit(problem.lambdas()).toList();
    this.sampledResiduals = new double[problem.lambdas()][sample.size()][];
  }

  /** Its memory in doubles, including the copy of the grid in the result. */
  static double memory(Problem problem) {
    double cells = (problem.components() + 1.0) * problem.responses();
    double sampled = problem.folds().count() == 0 ? 0 : problem.sampleSize();
    return problem.lambdas() * ((cells + 8) * (sampled + 6) + 12.0 * problem.components());
  }

  void add(FoldErrors errors) {
    int lambda = errors.lambdaIndex();
    Vectors.add(errors.squares(), squares[lambda]);
    Vectors.add(errors.sums(), sums[lambda]);
    foldScores
        .get(lambda)
        .add(Vectors.of(components, a -> score(errors.squares(), a + 1) / errors.weight()));
    errors.sampled().forEach(row -> sampledResiduals[lambda][row.slot()] = row.residuals());
  }

  Search.Validation choose(ErrorGrid.Rule rule) {
    if (!Matrices.isFinite(squares)) {
      throw JobException.overflow();
    }
    ErrorGrid grid = grid();
    ErrorGrid.Cell choice = grid.select(rule);
    double[] meanResiduals = means(sums[choice.lambdaIndex()], choice.components());
    double[] bias = Vectors.of(responses, r -> 0 - meanResiduals[r]);
    return new Search.Validation(
        Assessment.of(grid, choice, problem.folds().perRepeat(), bias, problem.data().weights()),
        choice,
        heldOut(choice, rule));
  }

  private ErrorGrid grid() {
    int lambdas = problem.lambdas();
    int folds = problem.folds().perRepeat();
    double[][][] mse = new double[lambdas][][];
    Arrays.setAll(mse, l -> Matrices.of(components, a -> means(squares[l], a + 1)));
    return new ErrorGrid(
        problem.settings().lambdas(),
        mse,
        means(squares[0], 0),
        variances,
        Matrices.of(lambdas, l -> Vectors.of(components, a -> score(squares[l], a + 1) / weight)),
        Matrices.of(
            lambdas,
            l -> Vectors.of(components, a -> Math.sqrt(foldScores.get(l).variance(a) / folds))));
  }

  private HeldOut heldOut(ErrorGrid.Cell cell, ErrorGrid.Rule rule) {
    double[][] predictions = predictions(slot -> cell);
    if (rule == ErrorGrid.Rule.ONE_STANDARD_ERROR) {
      // This rule owes little of its choice to the luck of single rows.
      return new HeldOut(predictions, predictions);
    }
    double[][] totals =
        Matrices.of(squares.length, l -> Vectors.of(components, a -> score(squares[l], a + 1)));
    return new HeldOut(predictions, predictions(slot -> bestCellWithout(slot, totals)));
  }

  /** Predicts [response][sampled row], with a cell of its own for each row. */
  private double[][] predictions(IntFunction<ErrorGrid.Cell> cellOfSlot) {
    int[] rows = sample.rows();
    double[][] observed = problem.data().responses().values();
    double[][] predictions = Matrices.zeros(responses, rows.length);
    for (int slot = 0; slot < rows.length; slot++) {
      ErrorGrid.Cell cell = cellOfSlot.apply(slot);
      for (int r = 0; r < responses; r++) {
        predictions[r][slot] =
            observed[r][rows[slot]]
                - sampledResiduals[cell.lambdaIndex()][slot][cell.components() * responses + r];
      }
    }
    return predictions;
  }

  /** The totals are the cells' scores summed over all rows, as [lambda][components - 1]. */
  private ErrorGrid.Cell bestCellWithout(int slot, double[][] totals) {
    double rowWeight = problem.data().weights().of(sample.rows()[slot]) * problem.folds().repeats();
    double[] shares =
        Vectors.of(responses, r -> variances[r] > 0 ? rowWeight / (variances[r] * responses) : 0);
    int best = 0;
    double least = Double.POSITIVE_INFINITY;
    for (int l = 0; l < totals.length; l++) {
      double[] own = sampledResiduals[l][slot];
      for (int a = 0, cell = responses; a < components; a++) {
        double rest = totals[l][a];
        for (int r = 0; r < responses; r++, cell++) {
          rest -= shares[r] * own[cell] * own[cell];
        }
        if (ErrorGrid.beats(rest, least)) {
          least = rest;
          best = l * components + a;
        }
      }
    }
    return new ErrorGrid.Cell(best / components, best % components + 1);
  }

  /** The same as {@link ErrorGrid#score}, without copying the cells. */
  private double score(double[] cells, int count) {
    double sum = 0;
    for (int r = 0; r < responses; r++) {
      sum += variances[r] > 0 ? cells[count * responses + r] / variances[r] : 0;
    }
    return sum / responses;
  }

  private double[] means(double[] cells, int count) {
    return Vectors.of(responses, r -> cells[count * responses + r] / weight);
  }
}
