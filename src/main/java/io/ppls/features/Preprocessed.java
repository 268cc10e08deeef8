package io.ppls.features;

import io.ppls.data.Predictors;
import io.ppls.linalg.Matrices;
import io.ppls.pool.Compute;
import java.util.ArrayList;
import java.util.List;

/** The predictors after their steps, with the steps as they were learned. */
public record Preprocessed(Predictors predictors, List<RowTransform> transforms) {
  /** Learns each step from the training rows and applies it to all rows. */
  public static Preprocessed learn(
      Predictors raw, List<Step> steps, int[] trainingRows, Compute compute) {
    if (steps.isEmpty()) {
      return new Preprocessed(raw, List.of());
    }
    double[][] rows = Matrices.of(raw.rowCount(), raw::row);
    Predictors predictors = raw.withRows(rows);
    List<RowTransform> transforms = new ArrayList<>();
    for (Step step : steps) {
      RowTransform transform = step.learn(predictors, trainingRows);
      compute.forEach(rows.length, row -> transform.apply(rows[row]));
      transforms.add(transform);
    }
    return new Preprocessed(predictors, List.copyOf(transforms));
  }
}
