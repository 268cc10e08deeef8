package io.ppls.engine;

import io.ppls.data.Predictors;
import io.ppls.features.Basis;
import io.ppls.features.FittedModel;
import io.ppls.features.SplineBasis;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Ranges;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;

/**
 * The final model at work on a sample of its training rows.
 *
 * @param rows indices into the observations
 * @param observed [response][sampled row]
 * @param fitted [response][sampled row]
 * @param rug [predictor][quantile] of what the splines were fitted to; empty for other bases
 */
public record SampledRows(int[] rows, double[][] observed, double[][] fitted, double[][] rug) {
  private static final int RUG_VALUES = 10_000;

  /** Takes the preprocessed predictors. */
  static SampledRows of(
      Predictors predictors, double[][] responses, int[] rows, FittedModel model, Compute compute) {
    List<double[]> fitted =
        mapDesignRows(
            predictors,
            rows,
            model.basis(),
            design -> Arrays.stream(design).map(model::predict).toList(),
            compute);
    return new SampledRows(
        rows,
        Matrices.of(responses.length, r -> Vectors.pick(responses[r], rows)),
        Matrices.transpose(fitted.toArray(double[][]::new)),
        model.basis() instanceof SplineBasis ? rug(predictors, rows) : new double[0][]);
  }

  /** Expands a few rows at a time, so that the dense design is never whole. */
  static <T> List<T> mapDesignRows(
      Predictors predictors,
      int[] rows,
      Basis basis,
      Function<double[][], List<T>> perRow,
      Compute compute) {
    Ranges chunks = Ranges.ofSize(rows.length, 24);
    List<T> results = new ArrayList<>(rows.length);
    compute.inOrder(
        chunks.count(),
        chunk -> {
          int[] some = chunks.slice(chunk, rows);
          return perRow.apply(
              basis.expand(Matrices.of(some.length, i -> predictors.row(some[i])), compute));
        },
        results::addAll);
    return results;
  }

  private static double[][] rug(Predictors predictors, int[] rows) {
    int marks = Math.min(rows.length, Math.max(5, Math.min(100, RUG_VALUES / predictors.count())));
    return Matrices.of(
        predictors.count(),
        j -> {
          double[] values = Vectors.of(rows.length, i -> predictors.get(rows[i], j));
          Arrays.sort(values);
          return Vectors.of(marks, i -> values[i * (rows.length - 1) / (marks - 1)]);
        });
  }
}
