package io.ppls.plain;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The automatic fit on the kernels of some rows, with every fold fitted afresh.
 *
 * @param stopsEarly whether components end once the held-out error has settled, as for spectra
 */
public record PlainBlend(
    double[][] x, double[] y, int folds, List<Double> widths, boolean stopsEarly) {
  public PlainBlend(double[][] x, double[] y, int folds, List<Double> widths) {
    this(x, y, folds, widths, false);
  }

  /**
   * A tuned candidate.
   *
   * @param predictions of the new rows, by the fit to all rows
   * @param byFold of the new rows, by the folds' fits in turn, as if the rows went on
   */
  public record Tuned(double[] residuals, double[] predictions, double[] byFold) {
    public double squares() {
      return Dense.dot(residuals, residuals);
    }
  }

  /** By PLS and by ridge for each width, of which 0 means a linear kernel. */
  public List<Tuned> candidates(double[][] fresh) {
    return widths.stream()
        .flatMap(width -> onKernel(kernel(fresh, width), width == 0 ? x[0].length : 60).stream())
        .toList();
  }

  /** By PLS and by ridge. The kernel is [known row, and then new row][known row]. */
  public List<Tuned> onKernel(double[][] kernel, int most) {
    int possible = Math.min(Math.min(60, most), y.length - (y.length + folds - 1) / folds - 1);
    int components = stopsEarly ? settled(kernel, possible) : possible;
    double[][] own = centred(kernel, IntStream.range(0, y.length).toArray());
    double trace = IntStream.range(0, y.length).mapToDouble(i -> own[i][i]).sum();
    return List.of(
        averaged(kernel, components, a -> (k, r) -> fit(k, r, a + 1, 0)),
        averaged(kernel, 20, a -> (k, r) -> fit(k, r, components, trace * Math.pow(10, -a / 2.0))));
  }

  public static double[] mix(double[] weights, List<double[]> vectors) {
    return Dense.times(Dense.transpose(vectors.toArray(double[][]::new)), weights);
  }

  /** Tries each addition in full. */
  public static double[] weights(List<double[]> residuals) {
    ToDoubleFunction<double[]> squares = errors -> Dense.dot(errors, errors);
    double least = residuals.stream().mapToDouble(squares).min().orElseThrow();
    List<double[]> near =
        residuals.stream()
            .filter(errors -> Math.sqrt(squares.applyAsDouble(errors) / least) <= 1.25)
            .sorted(Comparator.comparingDouble(squares))
            .toList();
    List<double[]> picks =
        new ArrayList<>(near.stream().limit(Math.min(10, residuals.size() / 6)).toList());
    while (picks.size() < 20) {
      double[] sum =
          picks.stream().reduce(new double[near.get(0).length], (a, b) -> Dense.plus(a, 1, b));
      picks.add(
          Collections.min(
              near, Comparator.comparingDouble(e -> squares.applyAsDouble(Dense.plus(sum, 1, e)))));
    }
    return Dense.vector(
        residuals.size(),
        i -> Collections.frequency(picks, residuals.get(i)) / (double) picks.size());
  }

  /** The first count at which one of the three reasons to stop in docs/auto.md holds. */
  private int settled(double[][] kernel, int possible) {
    List<Tuned> byCount =
        IntStream.rangeClosed(0, possible)
            .mapToObj(
                count ->
                    averaged(
                        kernel,
                        1,
                        unused ->
                            (k, r) -> count == 0 ? new double[r.length] : fit(k, r, count, 0)))
            .toList();
    IntPredicate isStill =
        count -> {
          double[] step =
              Dense.plus(byCount.get(count).residuals, -1, byCount.get(count - 1).residuals);
          return Math.sqrt(Dense.dot(step, step) / byCount.get(count).squares()) < 0.02;
        };
    for (int count = 2; count < possible; count++) {
      int best =
          IntStream.rangeClosed(1, count)
              .boxed()
              .min(Comparator.comparingDouble(a -> byCount.get(a).squares()))
              .orElseThrow();
      boolean hasRisen =
          count >= best + 8 && byCount.get(count).squares() > 1.3 * byCount.get(best).squares();
      if (hasRisen || count >= 1.5 * best + 8 || (isStill.test(count) && isStill.test(count - 1))) {
        return count;
      }
    }
    return possible;
  }

  private Tuned averaged(
      double[][] kernel,
      int options,
      IntFunction<BiFunction<double[][], double[], double[]>> solver) {
    List<Tuned> tried = new ArrayList<>();
    for (int option = 0; option < options; option++) {
      List<double[]> byFold = new ArrayList<>();
      for (int fold = 0; fold <= folds; fold++) {
        byFold.add(predict(kernel, fold, solver.apply(option)));
      }
      tried.add(
          new Tuned(
              Dense.vector(y.length, i -> y[i] - byFold.get(i % folds)[i]),
              Arrays.copyOfRange(byFold.get(folds), y.length, kernel.length),
              Dense.vector(
                  kernel.length - y.length,
                  i -> byFold.get((y.length + i) % folds)[y.length + i])));
    }
    double least = tried.stream().mapToDouble(Tuned::squares).min().orElseThrow();
    double[] says =
        Dense.vector(options, i -> Math.exp(-5 * (tried.get(i).squares() - least) / least));
    double[] shares = Dense.times(1 / Arrays.stream(says).sum(), says);
    return new Tuned(
        mix(shares, tried.stream().map(Tuned::residuals).toList()),
        mix(shares, tried.stream().map(Tuned::predictions).toList()),
        mix(shares, tried.stream().map(Tuned::byFold).toList()));
  }

  private double[] predict(
      double[][] kernel, int fold, BiFunction<double[][], double[], double[]> solver) {
    int[] training = IntStream.range(0, y.length).filter(i -> i % folds != fold).toArray();
    double[] known = Dense.vector(training.length, i -> y[training[i]]);
    double mean = Dense.mean(known);
    double[][] centred = centred(kernel, training);
    double[] mix =
        solver.apply(
            Dense.rows(centred, training), Dense.vector(known.length, i -> known[i] - mean));
    return Dense.vector(kernel.length, i -> mean + Dense.dot(centred[i], mix));
  }

  /** [any row][training row], with the origin at the mean of the training rows. */
  private static double[][] centred(double[][] kernel, int[] training) {
    double[][] part =
        Dense.matrix(kernel.length, training.length, (i, j) -> kernel[i][training[j]]);
    double[] means = Dense.vector(part.length, i -> Dense.mean(part[i]));
    double all = Dense.mean(Dense.vector(training.length, j -> means[training[j]]));
    return Dense.matrix(
        part.length, training.length, (i, j) -> part[i][j] - means[i] - means[training[j]] + all);
  }

  /** The mixes of rows whose kernel products are the scores of PLS. */
  private static double[][] span(double[][] kernel, double[] y, int components) {
    List<double[]> mixes = new ArrayList<>();
    List<double[]> scores = new ArrayList<>();
    double[] total = new double[y.length];
    for (int a = 0; a < components; a++) {
      double[] rest = Dense.plus(y, -1, Dense.times(kernel, total));
      double[] mix = rest;
      for (int k = 0; k < 2 * a; k++) {
        double overlap = Dense.dot(scores.get(k % a), Dense.times(kernel, mix));
        mix = Dense.plus(mix, -overlap, mixes.get(k % a));
      }
      double[] score = Dense.times(kernel, mix);
      double length = Math.sqrt(Dense.dot(score, score));
      if (length < 1e-9 * Math.sqrt(Dense.dot(y, y))) {
        break;
      }
      mixes.add(Dense.times(1 / length, mix));
      scores.add(Dense.times(1 / length, score));
      total = Dense.plus(total, Dense.dot(scores.get(a), rest), mixes.get(a));
    }
    return mixes.toArray(double[][]::new);
  }

  /** Ridge regression within the span of a number of components; without a weight, that is PLS. */
  private static double[] fit(double[][] kernel, double[] y, int components, double weight) {
    double[][] mixes = span(kernel, y, components);
    double[][] scores = Dense.times(mixes, kernel);
    double[][] root =
        Dense.inverseFactor(
            Dense.times(Dense.plus(scores, weight, mixes), Dense.transpose(scores)));
    return Dense.times(
        Dense.transpose(mixes),
        Dense.times(Dense.transpose(root), Dense.times(root, Dense.times(scores, y))));
  }

  private double[][] kernel(double[][] fresh, double width) {
    int n = y.length;
    double[][] rows =
        Dense.matrix(n + fresh.length, x[0].length, (i, j) -> i < n ? x[i][j] : fresh[i - n][j]);
    double[][] dots = Dense.times(rows, Dense.transpose(rows));
    Dense.Cell distance = (i, j) -> dots[i][i] + dots[j][j] - 2 * dots[i][j];
    double[][] distances = Dense.matrix(rows.length, n, distance);
    double mean = Dense.mean(Dense.vector(n, i -> Dense.mean(distances[i])));
    return width == 0
        ? dots
        : Dense.matrix(rows.length, n, (i, j) -> Math.exp(-width * distances[i][j] / mean));
  }
}
