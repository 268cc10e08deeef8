package io.ppls.features;

import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;

/**
 * One design column per training row: a row's similarity to it.
 *
 * @param points the training rows, centred and whitened
 */
public record KernelBasis(
    KernelFunction function, double[] center, Metric metric, double[][] points) implements Basis {
  @Override
  public double[][] expand(double[][] rows, Compute compute) {
    double[][] placed = Matrices.copy(rows);
    for (double[] row : placed) {
      Vectors.subtract(center, row);
      metric.whiten(row);
    }
    return function.between(placed, points, compute);
  }
}
