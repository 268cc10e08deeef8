package io.ppls.linalg;

import java.util.Arrays;
import java.util.function.IntFunction;

/** Creates, copies and rearranges matrices. */
public final class Matrices {
  private Matrices() {}

  /** Allocates row by row, because the JIT leaves {@code new double[m][n]} to a slow call. */
  public static double[][] zeros(int rows, int columns) {
    double[][] matrix = new double[rows][];
    for (int i = 0; i < rows; i++) {
      matrix[i] = new double[columns];
    }
    return matrix;
  }

  public static double[][] of(int rows, IntFunction<double[]> row) {
    double[][] matrix = new double[rows][];
    Arrays.setAll(matrix, row);
    return matrix;
  }

  public static double[][] copy(double[][] matrix) {
    return of(matrix.length, i -> matrix[i].clone());
  }

  /** Returns a - b as a new matrix. */
  public static double[][] minus(double[][] a, double[][] b) {
    double[][] difference = copy(a);
    addScaled(-1, b, difference);
    return difference;
  }

  /** b += factor * a. */
  public static void addScaled(double factor, double[][] a, double[][] b) {
    for (int i = 0; i < a.length; i++) {
      Vectors.addScaled(factor, a[i], b[i]);
    }
  }

  public static double[][] transpose(double[][] matrix) {
    double[][] transposed = zeros(matrix.length == 0 ? 0 : matrix[0].length, matrix.length);
    transpose(matrix, transposed);
    return transposed;
  }

  /** Reads four rows at a time, so that each write fills half a cache line. */
  static void transpose(double[][] matrix, double[][] into) {
    int i = 0;
    for (; i + 4 <= matrix.length; i += 4) {
      double[] row0 = matrix[i];
      double[] row1 = matrix[i + 1];
      double[] row2 = matrix[i + 2];
      double[] row3 = matrix[i + 3];
      for (int j = 0; j < into.length; j++) {
        double[] column = into[j];
        column[i] = row0[j];
        column[i + 1] = row1[j];
        column[i + 2] = row2[j];
        column[i + 3] = row3[j];
      }
    }
    for (; i < matrix.length; i++) {
      for (int j = 0; j < into.length; j++) {
        into[j][i] = matrix[i][j];
      }
    }
  }

  /** Copies the upper triangle of a square matrix onto the lower one. */
  public static void mirrorUpper(double[][] matrix) {
    int block = 32;
    for (int from = 0; from < matrix.length; from += block) {
      for (int i = from + 1; i < matrix.length; i++) {
        double[] row = matrix[i];
        for (int j = from; j < Math.min(from + block, i); j++) {
          row[j] = matrix[j][i];
        }
      }
    }
  }

  public static boolean isFinite(double[][] matrix) {
    return Arrays.stream(matrix).allMatch(Vectors::isFinite);
  }
}
