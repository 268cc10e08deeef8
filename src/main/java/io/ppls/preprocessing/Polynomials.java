package io.ppls.preprocessing;

import io.ppls.data.Rounding;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import java.util.Arrays;

/**
 * Orthonormal polynomials up to some degree, on equally spaced positions along a row.
 *
 * @param basis [degree][position], orthonormal
 * @param recurrence [degree][earlier degree]: x times the polynomial before it, in terms of the
 *     basis
 */
public record Polynomials(double[][] basis, double[][] recurrence) {
  private static final int HIGHEST_DEGREE = 20;

  public static Polynomials upTo(int degree, int width) {
    Step.require(
        degree <= HIGHEST_DEGREE,
        "preprocessing.degree is %d. Use at most %d.",
        degree,
        HIGHEST_DEGREE);
    // The recurrence is used because powers of x would lose digits at high degrees.
    double[][] basis = new double[degree + 1][];
    double[][] recurrence = Matrices.zeros(degree + 1, degree + 1);
    for (int k = 0; k <= degree; k++) {
      double[] next = k == 0 ? Vectors.filled(width, 1) : timesX(basis[k - 1]);
      for (int earlier = k - 1; earlier >= 0; earlier--) {
        recurrence[k][earlier] = Vectors.dot(basis[earlier], next);
        Vectors.addScaled(-recurrence[k][earlier], basis[earlier], next);
      }
      recurrence[k][k] = Vectors.norm(next);
      Vectors.scale(1 / recurrence[k][k], next);
      basis[k] = next;
    }
    return new Polynomials(basis, recurrence);
  }

  /** [degree][position]: the basis's derivatives of this order, per step between positions. */
  double[][] derivatives(int order) {
    if (order == 0) {
      return basis;
    }
    double[][] before = derivatives(order - 1);
    double[][] slopes = Matrices.zeros(basis.length, basis[0].length);
    for (int k = 1; k < basis.length; k++) {
      slopes[k] = timesX(slopes[k - 1]);
      Vectors.addScaled(order, before[k - 1], slopes[k]);
      for (int earlier = k - 1; earlier >= 0; earlier--) {
        Vectors.addScaled(-recurrence[k][earlier], slopes[earlier], slopes[k]);
      }
      Vectors.scale(1 / recurrence[k][k], slopes[k]);
    }
    return slopes;
  }

  /** Subtracts the row's least squares polynomial. A remainder of rounding error becomes zeros. */
  public void removeFrom(double[] row) {
    double size = Vectors.norm(row);
    Vectors.shift(-Vectors.mean(row), row);
    for (int k = 1; k < basis.length; k++) {
      Vectors.addScaled(-Vectors.dot(basis[k], row), basis[k], row);
    }
    if (Vectors.norm(row) <= Rounding.SHARE * size) {
      Arrays.fill(row, 0);
    }
  }

  private static double[] timesX(double[] values) {
    return Vectors.of(values.length, j -> (j - (values.length - 1) / 2.0) * values[j]);
  }
}
