package io.ppls.data;

import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import java.util.List;

/**
 * The columns to predict.
 *
 * @param values [response][row]
 */
public record Responses(List<String> names, double[][] values) {
  public int count() {
    return values.length;
  }

  /** [response]. The variance is exactly 0 if the response varies only by rounding error. */
  public double[] variances(Weights weights) {
    return Vectors.of(
        count(), r -> Rounding.isConstant(values[r]) ? 0 : weights.variance(values[r]));
  }

  Responses subset(int[] rows) {
    return new Responses(names, Matrices.of(count(), r -> Vectors.pick(values[r], rows)));
  }
}
