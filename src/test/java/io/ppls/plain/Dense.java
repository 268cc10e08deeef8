package io.ppls.plain;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Textbook matrix algebra for the plain implementations. It shares no code with the engine. */
public final class Dense {
  /** Eigenvalues, largest first, and eigenvectors as rows. */
  public record Eigen(double[] values, double[][] vectors) {}

  /** A value for each row and column. */
  public interface Cell {
    double at(int row, int column);
  }

  private Dense() {}

  public static double[] vector(int length, IntToDoubleFunction element) {
    double[] vector = new double[length];
    Arrays.setAll(vector, element);
    return vector;
  }

  public static double[][] matrix(int rows, int columns, Cell element) {
    double[][] matrix = new double[rows][columns];
    for (int i = 0; i < rows; i++) {
      for (int j = 0; j < columns; j++) {
        matrix[i][j] = element.at(i, j);
      }
    }
    return matrix;
  }

  public static double[][] identity(int size) {
    return matrix(size, size, (i, j) -> i == j ? 1 : 0);
  }

  public static double dot(double[] x, double[] y) {
    double sum = 0;
    for (int i = 0; i < x.length; i++) {
      sum += x[i] * y[i];
    }
    return sum;
  }

  public static double[] plus(double[] x, double factor, double[] y) {
    return vector(x.length, i -> x[i] + factor * y[i]);
  }

  public static double[][] plus(double[][] a, double factor, double[][] b) {
    return matrix(a.length, a[0].length, (i, j) -> a[i][j] + factor * b[i][j]);
  }

  public static double[] times(double factor, double[] x) {
    return vector(x.length, i -> factor * x[i]);
  }

  public static double[] times(double[][] a, double[] x) {
    return vector(a.length, i -> dot(a[i], x));
  }

  public static double[][] times(double[][] a, double[][] b) {
    double[][] columns = transpose(b);
    return matrix(a.length, columns.length, (i, j) -> dot(a[i], columns[j]));
  }

  public static double[][] outer(double[] x, double[] y) {
    return matrix(x.length, y.length, (i, j) -> x[i] * y[j]);
  }

  public static double[][] transpose(double[][] a) {
    return matrix(a[0].length, a.length, (i, j) -> a[j][i]);
  }

  public static double[] column(double[][] a, int j) {
    return vector(a.length, i -> a[i][j]);
  }

  public static double[][] rows(double[][] a, int[] indices) {
    return Arrays.stream(indices).mapToObj(i -> a[i]).toArray(double[][]::new);
  }

  public static double[] elements(double[] x, int[] indices) {
    return vector(indices.length, i -> x[indices[i]]);
  }

  public static double mean(double[] x) {
    return x[0] + Arrays.stream(x).map(value -> value - x[0]).average().orElseThrow();
  }

  public static double deviation(double[] x) {
    double mean = mean(x);
    return Math.sqrt(
        Arrays.stream(x).map(value -> (value - mean) * (value - mean)).sum() / (x.length - 1));
  }

  /** The inverse of the lower Cholesky factor. */
  public static double[][] inverseFactor(double[][] a) {
    int size = a.length;
    double[][] factor = new double[size][size];
    double[][] inverse = identity(size);
    for (int i = 0; i < size; i++) {
      for (int j = 0; j <= i; j++) {
        double rest = a[i][j] - dot(factor[i], factor[j]);
        factor[i][j] = i == j ? Math.sqrt(rest) : rest / factor[j][j];
      }
      for (int j = 0; j < i; j++) {
        inverse[i] = plus(inverse[i], -factor[i][j], inverse[j]);
      }
      inverse[i] = times(1 / factor[i][i], inverse[i]);
    }
    return inverse;
  }

  /** Cyclic Jacobi rotations. */
  public static Eigen eigen(double[][] symmetric) {
    int size = symmetric.length;
    double[][] a = plus(symmetric, 0, symmetric);
    double[][] vectors = identity(size);
    for (boolean rotated = true; rotated; ) {
      rotated = false;
      for (int p = 0; p < size; p++) {
        for (int q = p + 1; q < size; q++) {
          if (Math.abs(a[p][q]) > 1e-17 * Math.max(Math.abs(a[p][p]), Math.abs(a[q][q])) + 1e-300) {
            rotate(a, vectors, p, q);
            rotated = true;
          }
        }
      }
    }
    int[] order =
        IntStream.range(0, size)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> -a[i][i]))
            .mapToInt(i -> i)
            .toArray();
    return new Eigen(vector(size, i -> a[order[i]][order[i]]), rows(vectors, order));
  }

  public static double[][] pseudoInverse(double[][] symmetric) {
    Eigen eigen = eigen(symmetric);
    double[][] inverse = new double[symmetric.length][symmetric.length];
    for (int i = 0; i < symmetric.length && eigen.values[i] > 1e-13 * eigen.values[0]; i++) {
      inverse = plus(inverse, 1 / eigen.values[i], outer(eigen.vectors[i], eigen.vectors[i]));
    }
    return inverse;
  }

  private static void rotate(double[][] a, double[][] vectors, int p, int q) {
    double theta = (a[q][q] - a[p][p]) / (2 * a[p][q]);
    double tangent = Math.copySign(1, theta) / (Math.abs(theta) + Math.hypot(theta, 1));
    double cosine = 1 / Math.hypot(tangent, 1);
    double sine = tangent * cosine;
    for (double[][] rows : List.of(a, vectors)) {
      for (int k = 0; k < a.length; k++) {
        double first = rows[p][k];
        rows[p][k] = cosine * first - sine * rows[q][k];
        rows[q][k] = sine * first + cosine * rows[q][k];
      }
    }
    for (double[] row : a) {
      double first = row[p];
      row[p] = cosine * first - sine * row[q];
      row[q] = sine * first + cosine * row[q];
    }
    a[p][q] = 0;
    a[q][p] = 0;
  }
}
