package io.ppls.linalg;

import static io.ppls.linalg.Kernels.KERNELS;

import io.ppls.pool.Compute;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A symmetric matrix reduced to tridiagonal form by Householder reflections.
 *
 * @param couplings [i]: the off-diagonal entry between axes i - 1 and i
 * @param axes [axis][entry]: the orthonormal basis in which the matrix has this form
 */
public record Tridiagonal(double[] diagonal, double[] couplings, double[][] axes) {
  /** Overwrites the matrix. */
  public static Tridiagonal of(double[][] matrix, Compute compute) {
    int size = matrix.length;
    double[] couplings = new double[size];
    double[][] reflectors = new double[size][];
    for (int row = size - 1; row >= 0; row--) {
      compute.checkpoint();
      reflectors[row] = Arrays.copyOf(matrix[row], row);
      couplings[row] = toReflector(reflectors[row]);
      reflectBothSides(reflectors[row], matrix);
    }
    double[][] axes = Matrices.zeros(size, size);
    Ranges groups = Ranges.ofSize(size, 16);
    compute.forEach(
        groups.count(),
        group -> findAxes(reflectors, axes, groups.start(group), groups.end(group)));
    return new Tridiagonal(Vectors.of(size, i -> matrix[i][i]), couplings, axes);
  }

  public double[] times(double[] x) {
    int last = x.length - 1;
    double[] product = new double[x.length];
    double fromBefore = 0;
    for (int i = 0; i < last; i++) {
      product[i] = fromBefore + diagonal[i] * x[i] + couplings[i + 1] * x[i + 1];
      fromBefore = couplings[i + 1] * x[i];
    }
    product[last] = fromBefore + diagonal[last] * x[last];
    return product;
  }

  /**
   * Overwrites x with the u for which I - u u' zeroes all of x but its last entry, and returns that
   * entry.
   */
  private static double toReflector(double[] x) {
    double largest = Arrays.stream(x).map(Math::abs).max().orElse(0);
    if (largest < Double.MIN_NORMAL) {
      Arrays.fill(x, 0);
      return 0;
    }
    Vectors.scale(1 / largest, x);
    double length = Math.copySign(Vectors.norm(x), x[x.length - 1]);
    x[x.length - 1] += length;
    Vectors.scale(1 / Math.sqrt(length * x[x.length - 1]), x);
    return -length * largest;
  }

  /** Reflects the lower triangle of the leading block that is as large as the reflector. */
  private static void reflectBothSides(double[] reflector, double[][] matrix) {
    double[] image = new double[reflector.length];
    for (int i = 0; i < reflector.length; i++) {
      image[i] = KERNELS.dot(matrix[i], 0, reflector, 0, i + 1);
      KERNELS.addScaled(reflector[i], matrix[i], 0, image, 0, i);
    }
    Vectors.addScaled(-Vectors.dot(reflector, image) / 2, reflector, image);
    for (int i = 0; i < reflector.length; i++) {
      KERNELS.addScaled(-reflector[i], image, 0, matrix[i], 0, i + 1);
      KERNELS.addScaled(-image[i], reflector, 0, matrix[i], 0, i + 1);
    }
  }

  /** Finds a few axes at a time, so that they share each reflector while it is in the cache. */
  private static void findAxes(double[][] reflectors, double[][] axes, int from, int to) {
    IntStream.range(from, to).forEach(i -> axes[i][i] = 1);
    for (int row = from + 1; row < reflectors.length; row++) {
      for (int i = from; i < Math.min(to, row); i++) {
        Vectors.addScaled(-Vectors.dot(reflectors[row], axes[i]), reflectors[row], axes[i]);
      }
    }
  }
}
