package io.ppls.model;

import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import java.util.List;

/**
 * An intercept plus a weighted sum of the columns, for each response.
 *
 * @param intercepts [response]
 * @param coefficients [response][column]
 */
public record Linear(double[] intercepts, double[][] coefficients) implements Model {

  public static Linear ofOneResponse(double intercept, double[] coefficients) {
    return new Linear(new double[] {intercept}, new double[][] {coefficients});
  }

  @Override
  public <T> T accept(Visitor<T> visitor) {
    return visitor.linear(this);
  }

  @Override
  public double[][] predict(double[][] inputs, Compute compute) {
    return Matrices.of(
        inputs.length,
        row ->
            Vectors.of(
                intercepts.length, r -> intercepts[r] + Vectors.dot(coefficients[r], inputs[row])));
  }

  @Override
  public Linear rescaled(double[] slopes, double[] offsets) {
    return new Linear(
        Vectors.of(slopes.length, r -> offsets[r] + slopes[r] * intercepts[r]),
        Matrices.of(slopes.length, r -> Vectors.times(slopes[r], coefficients[r])));
  }

  @Override
  public List<Regression> regressions() {
    return List.of(new Regression(Pipeline.EMPTY, this));
  }
}
