package io.ppls.features;

import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;

/**
 * Smooths or differentiates a row by fitting a polynomial in a moving window. Near each end the
 * first or last full window is used, so the row keeps its length.
 *
 * @param filter [position in the window][point]
 */
public record SavitzkyGolay(double[][] filter) implements RowTransform {
  public static SavitzkyGolay of(int window, int degree, int derivative) {
    // Orthonormal polynomials by their recurrence: powers of x would lose digits at high degrees.
    double[] x = Vectors.of(window, i -> i - (window - 1) / 2.0);
    double[][][] polynomials = new double[degree + 1][][];
    double[][] filter = Matrices.zeros(window, window);
    for (int k = 0; k <= degree; k++) {
      double[][] polynomial = k == 0 ? one(window, derivative) : timesX(polynomials[k - 1], x);
      for (int earlier = k - 1; earlier >= 0; earlier--) {
        double overlap = Vectors.dot(polynomials[earlier][0], polynomial[0]);
        Matrices.addScaled(-overlap, polynomials[earlier], polynomial);
      }
      double length = Vectors.norm(polynomial[0]);
      for (double[] values : polynomial) {
        Vectors.scale(1 / length, values);
      }
      polynomials[k] = polynomial;
      for (int position = 0; position < window; position++) {
        Vectors.addScaled(polynomial[derivative][position], polynomial[0], filter[position]);
      }
    }
    return new SavitzkyGolay(filter);
  }

  @Override
  public void apply(double[] row) {
    int window = filter.length;
    double[] source = row.clone();
    for (int j = 0; j < row.length; j++) {
      int first = Math.max(0, Math.min(j - window / 2, row.length - window));
      double[] weights = filter[j - first];
      double sum = 0;
      for (int i = 0; i < window; i++) {
        sum += weights[i] * source[first + i];
      }
      row[j] = sum;
    }
  }

  /** A polynomial is held as [order of derivative][point]. */
  private static double[][] one(int window, int derivative) {
    return Matrices.of(derivative + 1, order -> Vectors.filled(window, order == 0 ? 1 : 0));
  }

  private static double[][] timesX(double[][] polynomial, double[] x) {
    double[][] product = Matrices.copy(polynomial);
    for (int order = 0; order < product.length; order++) {
      Vectors.multiply(x, product[order]);
      if (order > 0) {
        Vectors.addScaled(order, polynomial[order - 1], product[order]);
      }
    }
    return product;
  }
}
