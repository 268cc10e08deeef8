package io.ppls.kernel;

import io.ppls.linalg.Vectors;
import io.ppls.penalty.Metric;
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
    return function.between(placed(designRows), points, compute);
  }

  /** The same kernel with these design rows, which it overwrites, as its training rows. */
  public KernelMap on(double[][] designRows) {
    return new KernelMap(function, center, metric, placed(designRows));
  }

  private double[][] placed(double[][] designRows) {
    for (double[] row : designRows) {
      Vectors.subtract(center, row);
      metric.whiten(row);
    }
    return designRows;
  }
}
