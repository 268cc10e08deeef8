package io.ppls.auto;

import io.ppls.data.Dataset;
import io.ppls.data.Fold;
import io.ppls.data.Rounding;
import io.ppls.data.Weights;
import io.ppls.kernel.Similarities;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.PackedMatrix;
import io.ppls.linalg.Products;
import io.ppls.linalg.Vectors;
import io.ppls.model.Linear;
import io.ppls.pool.Compute;
import io.ppls.selection.ErrorGrid;
import io.ppls.solver.ComponentPath;
import io.ppls.solver.ConjugateGradients;
import io.ppls.solver.DirectionRule;
import io.ppls.solver.RidgePath;
import io.ppls.solver.RowSpace;
import io.ppls.solver.Space;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * PLS of one response on one kernel, in every fold and on all rows at once, tuned in two ways: by
 * the number of components, and as ridge regression within their span. The second costs almost
 * nothing more, and errs differently, which is what a blend needs.
 */
final class KernelPaths {
  /** The ridge weights are the kernel's trace times 1, this, its square, and so on. */
  private static final double RIDGE_STEP = Math.pow(10, -0.5);

  private static final int RIDGES = 20;

  /** The sizes of a prediction's terms may add up to this many deviations of the response. */
  private static final double MOST_CANCELLATION = 1e7;

  /** An option whose squared error is this share above the least counts 1/e as much as the best. */
  private static final double TOLERANCE = 0.2;

  /**
   * One tuned model.
   *
   * @param residuals [row], held out
   * @param components of the best option
   * @param ridge of the best option, relative to the trace; 0 for PLS
   * @param models on rows of the kernel: each fold's if they were asked for, and then the refit's
   */
  record Tuned(double[] residuals, int components, double ridge, List<Linear> models) {
    Linear refit() {
      return models.get(models.size() - 1);
    }
  }

  private final double[][] kernel;
  private final Weights weights;
  private final double[] y;
  private final List<Fold> folds;
  private final List<RowSpace.Split> splits;
  private final List<ComponentPath> paths;
  private final Compute compute;

  /** The last fold is the refit. */
  KernelPaths(
      PackedMatrix kernel,
      Dataset data,
      int response,
      List<Fold> folds,
      int components,
      boolean keepsFolds,
      Compute compute) {
    this.kernel = kernel.rows();
    this.compute = compute;
    this.weights = data.weights();
    this.y = data.responses().values()[response];
    this.folds = folds;
    this.splits =
        folds.stream()
            .map(
                fold ->
                    RowSpace.Split.of(
                        fold,
                        weights,
                        Similarities.StandIns.NONE,
                        /* keepsDualCoefficients= */ keepsFolds || fold.isRefit()))
            .toList();
    double[] centred = y.clone();
    Vectors.shift(-weights.mean(y), centred);
    Vectors.scale(Rounding.isConstant(y) ? 0 : 1, centred);
    double[] size = {Math.sqrt(weights.sumOfSquares(centred))};
    IntFunction<Space.Start> start =
        trial ->
            new Space.Start(
                new double[][] {splits.get(trial).image(centred)}, new double[] {1}, size);
    this.paths =
        ConjugateGradients.solve(
            new RowSpace(kernel, splits, start, RowSpace.PrecisionLimit.STOP, compute),
            DirectionRule.pls(),
            components,
            compute);
  }

  /** By PLS, and by ridge regression. */
  List<Tuned> tuned() {
    return List.of(byComponents(), byRidge());
  }

  private Tuned byComponents() {
    int most = Math.max(1, paths.stream().mapToInt(ComponentPath::length).max().orElseThrow());
    Function<ComponentPath, double[][]> firstLoadings =
        path -> {
          double[] loadings = Vectors.of(path.length(), a -> path.responseLoadings(a)[0]);
          double[][] options = Matrices.zeros(most, loadings.length);
          for (int option = 0; option < most; option++) {
            System.arraycopy(
                loadings, 0, options[option], 0, Math.min(option + 1, loadings.length));
          }
          return options;
        };
    return averaged(most, firstLoadings, option -> option + 1, option -> 0);
  }

  private Tuned byRidge() {
    double trace = weights.total() * meanSquaredDistance(kernel, weights) / 2;
    double[] relative = Vectors.of(RIDGES, option -> Math.pow(RIDGE_STEP, option));
    double[] ridges = Vectors.times(trace, relative);
    return averaged(
        RIDGES,
        path -> RidgePath.coefficients(path, ridges),
        option -> paths.get(paths.size() - 1).length(),
        option -> relative[option]);
  }

  /** The expected squared distance between two rows drawn by weight, in the kernel's features. */
  static double meanSquaredDistance(double[][] kernel, Weights weights) {
    double diagonal = weights.sum(Vectors.of(kernel.length, i -> kernel[i][i])) / weights.total();
    double all =
        weights.sum(Vectors.of(kernel.length, i -> weights.sum(kernel[i])))
            / weights.total()
            / weights.total();
    return Math.max(0, 2 * (diagonal - all));
  }

  /**
   * Averages the options, the better ones more: the least of many noisy errors is mostly luck. A
   * path's coefficients are [option][component].
   */
  private Tuned averaged(
      int options,
      Function<ComponentPath, double[][]> coefficients,
      IntUnaryOperator components,
      IntToDoubleFunction ridge) {
    double[][] residuals = heldOutResiduals(options, coefficients);
    double[] squares = Vectors.of(options, option -> weights.sumOfSquares(residuals[option]));
    if (y.length > KernelSize.UNSCREENED) {
      ruleOutUnstable(squares, coefficients);
    }
    double least = Arrays.stream(squares).min().orElseThrow();
    int best =
        IntStream.range(0, options)
            .filter(option -> !ErrorGrid.beats(1, squares[option] / least))
            .findFirst()
            .orElseThrow();
    double[] shares = shares(squares);

    return new Tuned(
        Vectors.combine(shares, residuals),
        components.applyAsInt(best),
        ridge.applyAsDouble(best),
        models(path -> Vectors.combine(shares, coefficients.apply(path))));
  }

  /** Turns the coefficients on the components into ones on the rows, for the paths that can. */
  private List<Linear> models(Function<ComponentPath, double[]> coefficients) {
    List<ComponentPath> kept =
        paths.stream().filter(path -> splits.get(path.trial()).keepsDualCoefficients()).toList();
    double[][] duals = Matrices.zeros(kept.size(), y.length);
    for (int i = 0; i < duals.length; i++) {
      ComponentPath path = kept.get(i);
      double[] factors = coefficients.apply(path);
      double[][] ofComponents = splits.get(path.trial()).dualCoefficients(path, factors.length);
      Vectors.addRows(factors, 0, ofComponents, 0, factors.length, duals[i]);
    }
    double level = weights.mean(y);
    double[][] fitted = Products.timesSymmetric(duals, kernel, compute);
    return IntStream.range(0, duals.length)
        .mapToObj(
            i -> {
              double[] rest = y.clone();
              Vectors.shift(-level, rest);
              Vectors.subtract(fitted[i], rest);
              RowSpace.Split split = splits.get(kept.get(i).trial());
              return Linear.ofOneResponse(level + split.mean(rest), duals[i]);
            })
        .toList();
  }

  /**
   * Many rows and components let the terms of a prediction grow huge and cancel. Held-out rows do
   * not show that, but such a model loses digits, and goes wild just outside its rows.
   */
  private void ruleOutUnstable(double[] squares, Function<ComponentPath, double[][]> coefficients) {
    ComponentPath refit = paths.get(paths.size() - 1);
    if (refit.length() == 0) {
      return;
    }
    double[][] ofComponents = splits.get(refit.trial()).dualCoefficients(refit, refit.length());
    double[][] factors = coefficients.apply(refit);
    double most =
        MOST_CANCELLATION * Math.sqrt(weights.variance(y)) / meanSquaredDistance(kernel, weights);
    // The first option is the simplest, and stays in any case.
    for (int option = 1; option < squares.length; option++) {
      if (Arrays.stream(Vectors.combine(factors[option], ofComponents)).map(Math::abs).sum()
          > most) {
        squares[option] = Double.POSITIVE_INFINITY;
      }
    }
  }

  /** Takes the options' squared errors, and gives each a weight. The weights sum to 1. */
  static double[] shares(double[] squares) {
    double least = Arrays.stream(squares).min().orElseThrow();
    double[] shares =
        Vectors.of(
            squares.length,
            option ->
                squares[option] > least ? Math.exp((1 - squares[option] / least) / TOLERANCE) : 1);
    return Vectors.times(1 / Vectors.sum(shares), shares);
  }

  /** Returns them as [option][row]. */
  private double[][] heldOutResiduals(
      int options, Function<ComponentPath, double[][]> coefficients) {
    double[][] residuals = Matrices.zeros(options, y.length);
    for (ComponentPath path : paths.subList(0, paths.size() - 1)) {
      int[] heldOut = folds.get(path.trial()).heldOut();
      double[][] scores =
          Arrays.stream(path.directions(path.length()))
              .map(direction -> Vectors.pick(direction, heldOut))
              .toArray(double[][]::new);
      double mean = splits.get(path.trial()).mean(y);
      double[][] predicted = Matrices.zeros(options, heldOut.length);
      Products.add(coefficients.apply(path), scores, predicted, compute);
      for (int option = 0; option < options; option++) {
        for (int i = 0; i < heldOut.length; i++) {
          residuals[option][heldOut[i]] = y[heldOut[i]] - mean - predicted[option][i];
        }
      }
    }
    return residuals;
  }
}
