package io.ppls.features;

import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import java.util.Arrays;
import java.util.List;

/**
 * All that prediction needs.
 *
 * @param coefficients [response][design column]
 */
public record FittedModel(
    List<RowTransform> transforms, Basis basis, double[] intercepts, double[][] coefficients) {
  public FittedModel {
    transforms = List.copyOf(transforms);
  }

  /** Overwrites rows of predictors and returns their design rows. */
  public double[][] design(double[][] rows, Compute compute) {
    for (double[] row : rows) {
      transforms.forEach(transform -> transform.apply(row));
    }
    return basis.expand(rows, compute);
  }

  /** One value per response. */
  public double[] predict(double[] designRow) {
    return Vectors.of(
        intercepts.length, r -> intercepts[r] + Vectors.dot(coefficients[r], designRow));
  }

  /**
   * One predictor's additive term in a spline model, at the given values. Like every additive term,
   * it is fixed only up to a constant.
   */
  public double[] term(int predictor, int response, double[] at) {
    if (!(basis instanceof SplineBasis splines)) {
      throw new IllegalStateException("Only a spline model has fitted functions.");
    }
    int size = splines.shape().size();
    double[] own =
        Arrays.copyOfRange(coefficients[response], predictor * size, (predictor + 1) * size);
    double[] values = new double[splines.shape().support()];
    return Vectors.of(
        at.length,
        i -> {
          int first = splines.splines().get(predictor).evaluate(at[i], values);
          return Vectors.dot(values, Arrays.copyOfRange(own, first, first + values.length));
        });
  }
}
