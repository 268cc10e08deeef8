package io.ppls.bench;

import io.ppls.plain.Dense;
import java.util.Arrays;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.ojalgo.matrix.decomposition.Cholesky;
import org.ojalgo.matrix.store.RawStore;

/**
 * Piecewise direct standardisation with an offset (Wang, Veltkamp and Kowalski 1991), as a peer of
 * the transfer. Each point of the first instrument is regressed on a window of the second's.
 *
 * @param weights [point][place in its window]
 */
record PiecewiseStandardisation(
    double[] firstMean, double[] secondMean, int reach, double[][] weights) {
  private static final int[] REACHES = {0, 1, 3, 7, 12};
  private static final double[] RIDGES = {1e-4, 1e-3, 1e-2, 1e-1, 1};
  private static final int FOLDS = 5;

  /** Chooses the window and the ridge by how well held-out standards' predictions then agree. */
  static PiecewiseStandardisation tuned(
      double[][] first, double[][] second, Function<double[][], double[]> predict) {
    double[] wanted = predict.apply(first);
    double least = Double.POSITIVE_INFINITY;
    PiecewiseStandardisation best = null;
    for (int reach : REACHES) {
      for (double ridge : RIDGES) {
        double[][] heldOut = new double[first.length][];
        for (int fold = 0; fold < FOLDS; fold++) {
          int out = fold;
          int[] training = IntStream.range(0, first.length).filter(j -> j % FOLDS != out).toArray();
          double[][] mapped =
              of(Dense.rows(first, training), Dense.rows(second, training), reach, ridge)
                  .apply(second);
          IntStream.range(0, first.length)
              .filter(j -> j % FOLDS == out)
              .forEach(j -> heldOut[j] = mapped[j]);
        }
        double[] errors = Dense.plus(predict.apply(heldOut), -1, wanted);
        if (Dense.dot(errors, errors) < least) {
          least = Dense.dot(errors, errors);
          best = of(first, second, reach, ridge);
        }
      }
    }
    return best;
  }

  /**
   * The ridge shrinks towards leaving a point as it is, relative to the window's sum of squares.
   */
  private static PiecewiseStandardisation of(
      double[][] first, double[][] second, int reach, double ridge) {
    double[] firstMean = Arrays.stream(Dense.transpose(first)).mapToDouble(Dense::mean).toArray();
    double[] secondMean = Arrays.stream(Dense.transpose(second)).mapToDouble(Dense::mean).toArray();
    double[][] weights = new double[firstMean.length][];
    for (int point = 0; point < weights.length; point++) {
      int at = point;
      double[][] windows =
          Arrays.stream(second)
              .map(row -> window(row, secondMean, at, reach))
              .toArray(double[][]::new);
      double[] targets =
          Dense.vector(
              first.length, j -> first[j][at] - firstMean[at] - second[j][at] + secondMean[at]);
      double[][] gram = Dense.times(Dense.transpose(windows), windows);
      double trace = IntStream.range(0, gram.length).mapToDouble(i -> gram[i][i]).sum();
      RawStore system = RawStore.wrap(Dense.plus(gram, ridge * trace, Dense.identity(gram.length)));
      Cholesky<Double> factor = Cholesky.R064.make(system);
      factor.decompose(system);
      weights[point] =
          factor
              .getSolution(
                  RawStore.wrap(
                      Dense.transpose(
                          new double[][] {Dense.times(Dense.transpose(windows), targets)})))
              .toRawCopy1D();
    }
    return new PiecewiseStandardisation(firstMean, secondMean, reach, weights);
  }

  /** Makes scans of the second instrument look like the first's. */
  double[][] apply(double[][] scans) {
    return Dense.matrix(
        scans.length,
        weights.length,
        (i, j) ->
            firstMean[j]
                + scans[i][j]
                - secondMean[j]
                + Dense.dot(weights[j], window(scans[i], secondMean, j, reach)));
  }

  private static double[] window(double[] row, double[] mean, int point, int reach) {
    return IntStream.rangeClosed(
            Math.max(0, point - reach), Math.min(row.length - 1, point + reach))
        .mapToDouble(j -> row[j] - mean[j])
        .toArray();
  }
}
