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

  /** [response]; exactly 0 for one that is constant, or is so but for rounding. */
  public double[] variances(Weights weights) {
    return Vectors.of(
        count(), r -> Rounding.isConstant(values[r]) ? 0 : weights.variance(values[r]));
  }

  Responses subset(int[] rows) {
    return new Responses(names, Matrices.of(count(), r -> Vectors.pick(values[r], rows)));
  }
}
