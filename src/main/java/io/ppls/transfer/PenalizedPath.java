package io.ppls.transfer;

import io.ppls.data.Dataset;
import io.ppls.data.Fold;
import io.ppls.data.Folds;
import io.ppls.data.Predictors;
import io.ppls.design.Basis;
import io.ppls.engine.Estimator;
import io.ppls.engine.FitSettings;
import io.ppls.engine.Solution;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.model.Linear;
import io.ppls.model.Regression;
import io.ppls.penalty.Penalty;
import io.ppls.pool.Compute;
import io.ppls.selection.ErrorGrid;
import io.ppls.selection.SearchPlan;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The fits of one view at one weight of the transfer's penalty, for every count of components.
 *
 * @param errors [components - 1][response][row, then standard]: a held-out row's predicted less
 *     observed response, and a held-out standard's disagreement between the instruments
 * @param models [components - 1]: fitted to all rows and standards, for the first instrument
 */
public record PenalizedPath(double lambda, double[][][] errors, List<Regression> models) {
  /** These weigh differences whose mean square is one, so they suit any units. */
  public static final List<Double> LAMBDAS = List.of(0.0, 1.0, 10.0, 100.0, 1e4);

  /**
   * Gives one path for each of the lambdas. Each fold also holds out its share of the standards.
   */
  public static List<PenalizedPath> all(
      View view,
      Estimator estimator,
      Dataset data,
      Folds folds,
      Standards standards,
      Compute compute) {
    double[][] rows = view.whitened(Matrices.of(data.rowCount(), data::inputs), compute);
    double[][] differences =
        Matrices.minus(
            view.whitened(Matrices.copy(standards.second()), compute),
            view.whitened(Matrices.copy(standards.first()), compute));
    Fitter fitter = new Fitter(estimator, data, rows, differences, compute);
    int count = Math.max(1, Math.min(estimator.components(), folds.smallestTrainingSet() - 1));
    return compute.map(
        LAMBDAS.size(),
        l -> {
          double lambda = LAMBDAS.get(l);
          double[][][] errors =
              new double[count][data.responses().count()][rows.length + standards.count()];
          for (Fold fold : folds.firstRepeat()) {
            DifferenceAxes axes =
                fitter.axes(standards.outsideFold(fold.index(), folds.perRepeat()));
            List<Linear> path = fitter.path(fold.trainingRows(), axes, lambda, count);
            for (int a = 0; a < count; a++) {
              fitter.addErrors(
                  path.get(a),
                  fold.heldOut(),
                  standards.inFold(fold.index(), folds.perRepeat()),
                  axes,
                  errors[a]);
            }
          }
          DifferenceAxes axes = fitter.axes(IntStream.range(0, standards.count()).toArray());
          return new PenalizedPath(
              lambda,
              errors,
              fitter.path(data.allRows(), axes, lambda, count).stream()
                  .map(view::onInputs)
                  .toList());
        });
  }

  /** With these weights, a sum of squared errors is the rows' mean square plus the standards'. */
  public static double[] weights(Dataset data, Standards standards) {
    int rows = data.rowCount();
    double total = data.weights().total();
    return Vectors.of(
        rows + standards.count(),
        i -> i < rows ? data.weights().of(i) / total : 1.0 / standards.count());
  }

  /** The squared error to expect on the second instrument, as [components - 1][response]. */
  public double[][] meanSquares(double[] weights) {
    return Matrices.of(
        errors.length,
        a ->
            Vectors.of(
                errors[a].length,
                r ->
                    Vectors.dot(
                        weights,
                        Vectors.of(weights.length, i -> errors[a][r][i] * errors[a][r][i]))));
  }

  /** The estimated multiply-adds of {@link #all}. */
  public static double work(Estimator estimator, Dataset data, Folds folds, Standards standards) {
    double rows = data.rowCount();
    double columns = data.predictors().count();
    return LAMBDAS.size()
        * (folds.perRepeat() + 1)
        * (1e6 + rows * columns * (4.0 * estimator.components() + 2 * standards.count() + 100));
  }

  /** An upper estimate of the heap that one call of {@link #all} needs, and of what it returns. */
  public static double bytes(Estimator estimator, Dataset data, Standards standards, int threads) {
    int columns = Basis.linear().blocks(data).columns();
    double rows = data.rowCount() + 6.0 * standards.count();
    double engine =
        SearchPlan.of(
                Fitter.settings(estimator),
                data,
                Folds.none(data.rowCount()),
                ErrorGrid.Rule.MINIMUM)
            .bytes(threads);
    double whitened = Double.BYTES * rows * (columns + 4);
    return whitened
        + Math.min(threads, LAMBDAS.size())
            * (engine + whitened + Double.BYTES * 4.0 * standards.count() * standards.count())
        + keptBytes(estimator, data, standards);
  }

  public static double keptBytes(Estimator estimator, Dataset data, Standards standards) {
    return Double.BYTES
        * 2.0
        * LAMBDAS.size()
        * estimator.components()
        * data.responses().count()
        * (data.rowCount() + standards.count() + Basis.linear().blocks(data).columns() + 20.0);
  }

  /** The rows and the standards' differences are whitened by the view's metric. */
  private record Fitter(
      Estimator estimator, Dataset data, double[][] rows, double[][] differences, Compute compute) {
    static FitSettings settings(Estimator estimator) {
      FitSettings plain =
          FitSettings.pls(/* scale= */ false, new Penalty.None(), 0, estimator.components());
      return new FitSettings(plain.features(), plain.penalty(), plain.lambdas(), estimator);
    }

    DifferenceAxes axes(int[] standards) {
      return DifferenceAxes.of(
          Matrices.of(standards.length, j -> differences[standards[j]]), compute);
    }

    /** If the rows allow fewer components, the last model is repeated. */
    List<Linear> path(int[] training, DifferenceAxes axes, double lambda, int count) {
      int columns = rows[0].length;
      Predictors penalized =
          new Predictors(
              Matrices.of(training.length, i -> axes.whitened(rows[training[i]], lambda)),
              IntStream.range(0, columns).toArray(),
              Collections.nCopies(columns, ""));
      Solution solution =
          SearchPlan.of(
                  settings(estimator).at(new double[1], count),
                  data.subset(training).withoutCategories().withPredictors(penalized),
                  Folds.none(training.length),
                  ErrorGrid.Rule.MINIMUM)
              .run(compute, share -> {})
              .solution();
      return IntStream.rangeClosed(1, count)
          .mapToObj(components -> solution.first(components).regression().linear())
          .map(
              fit ->
                  new Linear(
                      fit.intercepts(),
                      Matrices.of(
                          fit.intercepts().length,
                          r -> axes.whitened(fit.coefficients()[r], lambda))))
          .toList();
    }

    void addErrors(
        Linear model, int[] heldOut, int[] standards, DifferenceAxes axes, double[][] errors) {
      for (int r = 0; r < errors.length; r++) {
        double[] coefficients = model.coefficients()[r];
        for (int row : heldOut) {
          errors[r][row] =
              model.intercepts()[r]
                  + Vectors.dot(coefficients, rows[row])
                  - data.responses().values()[r][row];
        }
        for (int j : standards) {
          errors[r][rows.length + j] =
              Vectors.dot(coefficients, differences[j]) - Vectors.dot(coefficients, axes.mean());
        }
      }
    }
  }
}
