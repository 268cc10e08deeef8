package io.ppls.kernel;

import io.ppls.linalg.Matrices;
import io.ppls.linalg.Products;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import java.util.Map;

/** A kernel, computed from the inner product of two design rows and their squared norms. */
public sealed interface KernelFunction {
  /** Has a method for each function, so that the compiler finds every use that lacks one. */
  interface Visitor<T> {
    T plain(Plain function);

    T polynomial(Polynomial function);

    T gaussian(Gaussian function);
  }

  <T> T accept(Visitor<T> visitor);

  double of(double inner, double firstSquared, double secondSquared);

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

  /** The estimated time of {@link #of}, in multiply-adds. */
  default double work() {
    return 300;
  }

  /** Its parameters by name, as a model stores them. */
  default Map<String, Double> parameters() {
    return Map.of();
  }

  /** [i][j]: the similarity of first[i] and second[j]. */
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
  default double[][] among(double[][] matrix, Compute compute) {
    double[] squares = Vectors.of(matrix.length, i -> matrix[i][i]);
    compute.forEach(
        matrix.length,
        i -> {
          for (int j = i; j < matrix.length; j++) {
            matrix[i][j] = of(matrix[i][j], squares[i], squares[j]);
          }
        });
    Matrices.mirrorUpper(matrix);
    return matrix;
  }

  /** The linear kernel, which is the inner product itself. */
  record Plain() implements KernelFunction {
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
  record Polynomial(int degree) implements KernelFunction {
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
  record Gaussian(double gamma) implements KernelFunction {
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
}
