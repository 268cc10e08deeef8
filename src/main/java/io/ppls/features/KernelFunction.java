package io.ppls.features;

import io.ppls.linalg.Products;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;

/** A similarity of two points, from their inner products. */
public sealed interface KernelFunction {
  double of(double inner, double firstSquared, double secondSquared);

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

  /** (1 + inner)^degree. */
  record Polynomial(int degree) implements KernelFunction {
    @Override
    public double of(double inner, double firstSquared, double secondSquared) {
      return Math.pow(1 + inner, degree);
    }
  }

  /** exp(-gamma * squared distance). */
  record Gaussian(double gamma) implements KernelFunction {
    @Override
    public double of(double inner, double firstSquared, double secondSquared) {
      return Math.exp(-gamma * Math.max(0, firstSquared + secondSquared - 2 * inner));
    }
  }
}
