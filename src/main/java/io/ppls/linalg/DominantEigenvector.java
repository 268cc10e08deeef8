package io.ppls.linalg;

import io.ppls.pool.Compute;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.function.UnaryOperator;

/**
 * The leading eigenvector of a positive semidefinite matrix. It is needed at every step of every
 * fold, where a full decomposition would cost more than the step. It has no particular length, its
 * largest entry is positive, and it is zero for a zero matrix.
 */
public final class DominantEigenvector {
  /** Enough to separate eigenvalues that differ in their last bit. */
  private static final int MOST_SQUARINGS = 60;

  private DominantEigenvector() {}

  /** Uses Lanczos iteration, for a large matrix that is known only by its products. */
  public static double[] of(UnaryOperator<double[]> matrix, int size, Compute compute) {
    double[][] leading = Lanczos.leading(matrix, size, 1, compute);
    if (leading.length == 0) {
      return new double[size];
    }
    DoubleSummaryStatistics range = Arrays.stream(leading[0]).summaryStatistics();
    Vectors.scale(range.getMax() < -range.getMin() ? -1 : 1, leading[0]);
    return leading[0];
  }

  /** Squares a small matrix repeatedly, and overwrites it. */
  public static double[] of(double[][] matrix) {
    int size = matrix.length;
    double[][] power = matrix;
    double[][] square = Matrices.zeros(size, size);
    double trace = trace(power);
    if (!(trace > 0)) {
      return new double[size];
    }
    for (int round = 0; round < MOST_SQUARINGS; round++) {
      for (double[] row : power) {
        Vectors.scale(1 / trace, row);
      }
      for (int i = 0; i < size; i++) {
        for (int j = 0; j <= i; j++) {
          square[i][j] = Vectors.dot(power[i], power[j]);
          square[j][i] = square[i][j];
        }
      }
      double[][] spare = power;
      power = square;
      square = spare;
      trace = trace(power);
      // The other eigenvalues' share was below 1e-9 before this squaring, so it is 1e-18 now.
      if (trace > 1 - 1e-9) {
        break;
      }
    }
    int largest = 0;
    for (int i = 1; i < size; i++) {
      largest = power[i][i] > power[largest][largest] ? i : largest;
    }
    return power[largest];
  }

  private static double trace(double[][] matrix) {
    double sum = 0;
    for (int i = 0; i < matrix.length; i++) {
      sum += matrix[i][i];
    }
    return sum;
  }
}
