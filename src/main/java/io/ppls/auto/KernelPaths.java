package io.ppls.auto;

import io.ppls.data.Dataset;
import io.ppls.data.Fold;
import io.ppls.data.Rounding;
import io.ppls.data.Weights;
import io.ppls.kernel.Similarities;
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
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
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

  /** The component counts, or the ridge weights, that are tried on each path. */
  private interface Options {
    /** The coefficients on a path's components, with a share for each option. */
    double[] averaged(ComponentPath path, double[] shares);
  }

  private final Weights weights;
  private final double[] y;
  private final List<Fold> folds;
  private final List<RowSpace.Split> splits;
  private final List<ComponentPath> paths;
  private final double[] start;
  private final PathErrors errors;

  /** The paths whose models are wanted, of which the refit's is the last. */
  private final List<ComponentPath> kept;

  /** [kept path][row]: the row's mean similarity to that path's training rows. */
  private final double[][] similarities;

  private final double meanSquaredDistance;

  /** The last fold is the refit. */
  KernelPaths(
      PackedMatrix kernel,
      Dataset data,
      int response,
      List<Fold> folds,
      int components,
      boolean stopsEarly,
      boolean keepsFolds,
      Compute compute) {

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
    this.start = y.clone();
    List<Fold> holding = folds.subList(0, folds.size() - 1);
    for (int i = 0; i < holding.size(); i++) {
      double mean = splits.get(i).mean(y);
      Arrays.stream(holding.get(i).heldOut()).forEach(row -> start[row] -= mean);
    }
    this.errors = new PathErrors(holding, weights, start);
    IntFunction<Space.Start> first =
        trial ->
            new Space.Start(
                new double[][] {splits.get(trial).image(centred)}, new double[] {1}, size);
    this.paths =
        ConjugateGradients.solve(
            new RowSpace(kernel, splits, first, RowSpace.PrecisionLimit.STOP, compute),
            DirectionRule.pls(),
            components,
            grown -> errors.follow(grown) && !(stopsEarly && errors.haveSettled()),
            compute);
    this.kept =
        paths.stream().filter(path -> splits.get(path.trial()).keepsDualCoefficients()).toList();
    this.similarities =
        Products.timesSymmetric(
            kept.stream()
                .map(path -> splits.get(path.trial()))
                .map(split -> Vectors.times(1 / split.total(), split.weights()))
                .toArray(double[][]::new),
            kernel.rows(),
            compute);
    this.meanSquaredDistance =
        meanSquaredDistance(kernel.rows(), similarities[kept.size() - 1], weights);
  }

  /** By PLS, and by ridge regression. */
  List<Tuned> tuned() {
    return List.of(byComponents(), byRidge());
  }

  private Tuned byComponents() {
    double[][] residuals = errors.residuals();
    Options options =
        (path, shares) -> {
          // A component is in every model that has at least that many.
          double[] loadings = new double[path.length()];
          double share = 0;
          for (int a = shares.length - 1; a >= 0; a--) {
            share += shares[a];
            if (a < loadings.length) {
              loadings[a] = share * path.responseLoadings(a)[0];
            }
          }
          return loadings;
        };
    double[] squares = stable(errors.squares(), options);
    double[] shares = shares(squares);
    return new Tuned(
        Vectors.combine(shares, residuals), best(squares) + 1, 0, models(options, shares));
  }

  private Tuned byRidge() {
    double trace = weights.total() * meanSquaredDistance / 2;
    double[] relative = Vectors.of(RIDGES, option -> Math.pow(RIDGE_STEP, option));
    double[] ridges = Vectors.times(trace, relative);
    double[][][] coefficients =
        paths.stream().map(path -> RidgePath.coefficients(path, ridges)).toArray(double[][][]::new);
    Options options =
        (path, shares) ->
            Vectors.of(path.length(), a -> Vectors.dot(shares, coefficients[path.trial()][a]));
    double[][] residuals = new double[y.length][];
    double[] sums = new double[RIDGES];
    for (int i = 0; i < paths.size() - 1; i++) {
      ComponentPath path = paths.get(i);
      double[] scores = new double[path.length()];
      for (int row : folds.get(i).heldOut()) {
        for (int a = 0; a < scores.length; a++) {
          scores[a] = -path.direction(a)[row];
        }
        residuals[row] = Vectors.filled(RIDGES, start[row]);
        Vectors.addRows(scores, 0, coefficients[i], 0, scores.length, residuals[row]);
        Vectors.addSquares(weights.of(row), residuals[row], sums);
      }
    }
    double[] squares = stable(sums, options);
    double[] shares = shares(squares);
    double[] averaged = new double[y.length];
    Vectors.dots(residuals, 0, y.length, shares, averaged);
    return new Tuned(
        averaged,
        paths.get(paths.size() - 1).length(),
        relative[best(squares)],
        models(options, shares));
  }

  /** The expected squared distance between two rows drawn by weight, in the kernel's features. */
  static double meanSquaredDistance(double[][] kernel, Weights weights) {
    double[] similarities = new double[kernel.length];
    Vectors.dots(kernel, 0, kernel.length, weights.values(), similarities);
    return meanSquaredDistance(kernel, Vectors.times(1 / weights.total(), similarities), weights);
  }

  private static double meanSquaredDistance(
      double[][] kernel, double[] similarities, Weights weights) {
    return Math.max(
        0, 2 * weights.mean(Vectors.of(kernel.length, i -> kernel[i][i] - similarities[i])));
  }

  /** The first of the options that are as good as any, up to rounding. */
  private static int best(double[] squares) {
    double least = Arrays.stream(squares).min().orElseThrow();
    return IntStream.range(0, squares.length)
        .filter(option -> !ErrorGrid.beats(1, squares[option] / least))
        .findFirst()
        .orElseThrow();
  }

  /** Turns the coefficients on the components into ones on the rows, for the paths that can. */
  private List<Linear> models(Options options, double[] shares) {
    double level = weights.mean(y);
    double[] centred = y.clone();
    Vectors.shift(-level, centred);
    List<Linear> models = new ArrayList<>();
    for (int i = 0; i < kept.size(); i++) {
      ComponentPath path = kept.get(i);
      RowSpace.Split split = splits.get(path.trial());
      double[] factors = options.averaged(path, shares);
      double[] duals = new double[y.length];
      Vectors.addRows(
          factors, 0, split.dualCoefficients(path, factors.length), 0, factors.length, duals);
      models.add(
          Linear.ofOneResponse(
              level + (split.mean(centred) - Vectors.dot(similarities[i], duals)), duals));
    }
    return models;
  }

  /**
   * Many rows and components let the terms of a prediction grow huge and cancel. Held-out rows do
   * not show that, but such a model loses digits, and goes wild just outside its rows.
   */
  private double[] stable(double[] squares, Options options) {
    ComponentPath refit = paths.get(paths.size() - 1);
    if (y.length <= KernelSize.MANY || refit.length() == 0) {
      return squares;
    }
    double[][] ofComponents = splits.get(refit.trial()).dualCoefficients(refit, refit.length());

    double most = MOST_CANCELLATION * Math.sqrt(weights.variance(y)) / meanSquaredDistance;
    // The first option is the simplest, and stays in any case.
    for (int option = 1; option < squares.length; option++) {
      double[] alone = new double[squares.length];
      alone[option] = 1;
      double[] duals = Vectors.combine(options.averaged(refit, alone), ofComponents);
      if (Arrays.stream(duals).map(Math::abs).sum() > most) {
        squares[option] = Double.POSITIVE_INFINITY;
      }
    }
    return squares;
  }

  /**
   * Takes the options' squared errors, and gives weights that sum to 1. They are averaged, the
   * better ones more, since the least of many noisy errors is mostly luck.
   */
  static double[] shares(double[] squares) {
    double least = Arrays.stream(squares).min().orElseThrow();
    double[] shares =
        Vectors.of(
            squares.length,
            option ->
                squares[option] > least ? Math.exp((1 - squares[option] / least) / TOLERANCE) : 1);
    return Vectors.times(1 / Vectors.sum(shares), shares);
  }
}
