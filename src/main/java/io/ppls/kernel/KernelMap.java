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
    return function.between(centreAndWhiten(designRows), points, compute);
  }

  /** Returns the same kernel with other training rows. It overwrites the given design rows. */
  public KernelMap on(double[][] designRows) {
    return new KernelMap(function, center, metric, centreAndWhiten(designRows));
  }

  private double[][] centreAndWhiten(double[][] designRows) {
    for (double[] row : designRows) {
      Vectors.subtract(center, row);
      metric.whiten(row);
    }
    return designRows;
  }
}
