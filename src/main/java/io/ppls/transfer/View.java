package io.ppls.transfer;

import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.model.Linear;
import io.ppls.model.Pipeline;
import io.ppls.model.Regression;
import io.ppls.penalty.Metric;
import io.ppls.pool.Compute;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * One way to look at the rows before the instruments' difference is penalized.
 *
 * @param metric holds the scaling and any other penalty
 * @param used [design column]: 1 if the model may use it, and otherwise 0
 */
public record View(Pipeline features, Metric metric, double[] used) {
  /**
   * Returns rows whose dot products are those of the inputs under the metric. It overwrites them.
   */
  double[][] whitened(double[][] inputs, Compute compute) {
    double[][] rows = features.apply(inputs, compute);
    Arrays.stream(rows).forEach(metric::whiten);
    int[] columns = columns();
    return Matrices.of(rows.length, i -> Vectors.pick(rows[i], columns));
  }

  /** Takes coefficients on the whitened rows. */
  Regression onInputs(Linear linear) {
    int[] columns = columns();
    double[][] coefficients = Matrices.zeros(linear.intercepts().length, used.length);
    for (int r = 0; r < coefficients.length; r++) {
      for (int j = 0; j < columns.length; j++) {
        coefficients[r][columns[j]] = linear.coefficients()[r][j];
      }
      metric.toWeights(coefficients[r]);
    }
    return new Regression(features, new Linear(linear.intercepts(), coefficients));
  }

  private int[] columns() {
    return IntStream.range(0, used.length).filter(j -> used[j] > 0).toArray();
  }
}
