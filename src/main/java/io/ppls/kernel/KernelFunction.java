package io.ppls.kernel;

import io.ppls.linalg.Matrices;
import io.ppls.linalg.Products;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import java.util.Map;

/** A kernel: the similarity of two design rows. */
public sealed interface KernelFunction {
  /** Has a method for each function, so that the compiler finds every use that lacks one. */
  interface Visitor<T> {
    T plain(Plain function);

    T polynomial(Polynomial function);

    T gaussian(Gaussian function);

    T laplacian(Laplacian function);
  }

  <T> T accept(Visitor<T> visitor);

  /**
   * True for the linear kernel, whose model has one coefficient per design column. Any other
   * kernel's model has one per training row, and must be fitted in dual form.
   */
  default boolean allowsWeights() {
    return false;
  }

  /** Whether centring changes the kernel, so that folds cannot share one kernel matrix. */
  default boolean dependsOnCenter() {
    return false;
  }

  /** The estimated time of one similarity, in multiply-adds. */
  default double work() {
    return 300;
  }

  /** Its parameters by name, as a model stores them. */
  default Map<String, Double> parameters() {
    return Map.of();
  }

  /** [i][j]: the similarity of first[i] and second[j]. */
  double[][] between(double[][] first, double[][] second, Compute compute);

  /** The symmetric matrix of the rows' similarities to each other. */
  double[][] among(double[][] rows, Compute compute);

  /** A kernel that is computed from the inner product of two rows and their squared norms. */
  sealed interface OfProducts extends KernelFunction {
    double of(double inner, double firstSquared, double secondSquared);

    @Override
    default double[][] among(double[][] rows, Compute compute) {
      return fromProducts(Products.selfDots(rows, compute), compute);
    }

    @Override
    default double[][] between(double[][] first, double[][] second, Compute compute) {
      double[][] matrix = Products.dots(first, second, compute);
      double[] squares = Vectors.of(second.length, j -> Vectors.dot(second[j], second[j]));
      compute.forEach(
          first.length,
          i -> {
            double square = Vectors.dot(first[i], first[i]);
            for (int j = 0; j < second.length; j++) {
              matrix[i][j] = of(matrix[i][j], square, squares[j]);
            }
          });
      return matrix;
    }

    /** Overwrites a square matrix of inner products with the kernel's values. */
    default double[][] fromProducts(double[][] matrix, Compute compute) {
      double[] squares = Vectors.of(matrix.length, i -> matrix[i][i]);
      compute.forEachRow(
          matrix.length,
          i -> {
            for (int j = i; j < matrix.length; j++) {
              matrix[i][j] = of(matrix[i][j], squares[i], squares[j]);
            }
          });
      Matrices.mirrorUpper(matrix);
      return matrix;
    }
  }

  /** The linear kernel, which is the inner product itself. */
  record Plain() implements OfProducts {
    @Override
    public <T> T accept(Visitor<T> visitor) {
      return visitor.plain(this);
    }

    @Override
    public double of(double inner, double firstSquared, double secondSquared) {
      return inner;
    }

    @Override
    public boolean allowsWeights() {
      return true;
    }

    @Override
    public double work() {
      return 0;
    }
  }

  /** (1 + inner)^degree. */
  record Polynomial(int degree) implements OfProducts {
    @Override
    public <T> T accept(Visitor<T> visitor) {
      return visitor.polynomial(this);
    }

    @Override
    public double of(double inner, double firstSquared, double secondSquared) {
      return Math.pow(1 + inner, degree);
    }

    @Override
    public Map<String, Double> parameters() {
      return Map.of("degree", (double) degree);
    }

    @Override
    public boolean dependsOnCenter() {
      return true;
    }
  }

  /** exp(-gamma * squared distance). */
  record Gaussian(double gamma) implements OfProducts {
    @Override
    public <T> T accept(Visitor<T> visitor) {
      return visitor.gaussian(this);
    }

    @Override
    public double of(double inner, double firstSquared, double secondSquared) {
      return Math.exp(-gamma * Math.max(0, firstSquared + secondSquared - 2 * inner));
    }

    @Override
    public Map<String, Double> parameters() {
      return Map.of("gamma", gamma);
    }
  }

  /** exp(-gamma * the sum of the absolute differences). */
  record Laplacian(double gamma) implements KernelFunction {
    @Override
    public <T> T accept(Visitor<T> visitor) {
      return visitor.laplacian(this);
    }

    @Override
    public Map<String, Double> parameters() {
      return Map.of("gamma", gamma);
    }

    @Override
    public double[][] between(double[][] first, double[][] second, Compute compute) {
      double[][] columns = Matrices.transpose(second);
      double[][] matrix = new double[first.length][];
      compute.forEach(first.length, i -> matrix[i] = similarities(first[i], columns, 0));
      return matrix;
    }

    @Override
    public double[][] among(double[][] rows, Compute compute) {
      double[][] columns = Matrices.transpose(rows);
      double[][] matrix = new double[rows.length][];
      compute.forEach(rows.length, i -> matrix[i] = similarities(rows[i], columns, i));
      Matrices.mirrorUpper(matrix);
      return matrix;
    }

    /** Skips the points before the first. Going by columns lets the JIT vectorise the sums. */
    private double[] similarities(double[] row, double[][] columns, int first) {
      double[] sums = new double[columns[0].length];
      for (int j = 0; j < row.length; j++) {
        addDifferences(row[j], columns[j], first, sums);
      }
      for (int k = first; k < sums.length; k++) {
        sums[k] = Math.exp(-gamma * sums[k]);
      }
      return sums;
    }

    private static void addDifferences(double value, double[] column, int first, double[] sums) {
      for (int k = first; k < sums.length; k++) {
        sums[k] += Math.abs(column[k] - value);
      }
    }
  }
}
