package io.ppls.transfer;

import io.ppls.linalg.Matrices;
import io.ppls.linalg.Products;
import io.ppls.linalg.SymmetricEigen;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The directions in which two instruments differ. With D the standards' centred differences, the
 * penalty is P = lambda D'D. It has low rank, so that the root of inverse(I + P) is cheap to apply.
 *
 * @param axes [direction][column]: the right singular vectors of D
 * @param squares [direction]: its squared singular values, if its rows have a mean square of one
 */
record DifferenceAxes(double[] mean, double[][] axes, double[] squares) {
  /** A direction with less than this share of the differences' squares is rounding error. */
  private static final double NEGLIGIBLE = 1e-12;

  static DifferenceAxes of(double[][] differences, Compute compute) {
    int count = differences.length;
    double[] mean = Vectors.combine(Vectors.filled(count, 1.0 / count), differences);
    double[][] centred = Matrices.copy(differences);
    Arrays.stream(centred).forEach(row -> Vectors.subtract(mean, row));
    SymmetricEigen eigen = SymmetricEigen.of(Products.selfDots(centred, compute));
    double total = Vectors.sum(eigen.values());
    double least = NEGLIGIBLE * (total + count * Vectors.dot(mean, mean));
    int[] kept = IntStream.range(0, count).filter(a -> eigen.values()[a] > least).toArray();
    return new DifferenceAxes(
        mean,
        Matrices.of(
            kept.length,
            a ->
                Vectors.times(
                    1 / Math.sqrt(eigen.values()[kept[a]]),
                    Vectors.combine(eigen.vectors()[kept[a]], centred))),
        Vectors.of(kept.length, a -> eigen.values()[kept[a]] * count / total));
  }

  /**
   * Returns the row times the root of inverse(I + P). That root is symmetric, so it also maps
   * weights back.
   */
  double[] whitened(double[] row, double lambda) {
    double[] result = row.clone();
    for (int a = 0; a < axes.length && lambda > 0; a++) {
      double removed = 1 - 1 / Math.sqrt(1 + lambda * squares[a]);
      Vectors.addScaled(-removed * Vectors.dot(axes[a], row), axes[a], result);
    }
    return result;
  }
}
