package io.ppls.features;

import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;

/**
 * Turns a design row into its similarities to the training rows.
 *
 * @param center [design column]
 * @param points [training row][design column], centred and whitened
 */
public record KernelMap(
    KernelFunction function, double[] center, Metric metric, double[][] points) {
  /** [row][training row]. Overwrites the rows. */
  public double[][] similarities(double[][] designRows, Compute compute) {
    for (double[] row : designRows) {
      Vectors.subtract(center, row);
      metric.whiten(row);
    }
    return function.between(designRows, points, compute);
  }
}
