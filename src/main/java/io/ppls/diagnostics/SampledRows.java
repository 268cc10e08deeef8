package io.ppls.diagnostics;

import io.ppls.data.Dataset;
import io.ppls.error.JobException;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.model.Regression;
import io.ppls.pool.Compute;
import io.ppls.preprocessing.LearnedPreprocessing;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * The final model at work on a sample of its training rows.
 *
 * @param fitted [response][sampled row]
 * @param places empty if the model has no components
 * @param rug [predictor][quantile] of what its curves were fitted to; empty without curves
 */
record SampledRows(double[][] fitted, List<ScoreSpace.Place> places, double[][] rug) {
  private static final int RUG_VALUES = 10_000;

  private record Chunk(double[][] fitted, List<ScoreSpace.Place> places) {}

  static SampledRows of(
      Dataset data, Regression model, Optional<ScoreSpace> space, Compute compute) {
    List<Chunk> chunks =
        data.mapInputs(
            inputs -> {
              double[][] rows = model.features().apply(inputs, compute);
              return new Chunk(
                  model.linear().predict(rows, compute),
                  space.map(found -> found.locate(rows, compute)).orElse(List.of()));
            },
            compute);
    double[][] fitted =
        chunks.stream().flatMap(chunk -> Arrays.stream(chunk.fitted)).toArray(double[][]::new);
    if (!Matrices.isFinite(fitted)) {
      throw JobException.overflow();
    }
    return new SampledRows(
        Matrices.transpose(fitted),
        chunks.stream().flatMap(chunk -> chunk.places.stream()).toList(),
        rug(data, model, compute));
  }

  private static double[][] rug(Dataset data, Regression model, Compute compute) {
    int curves = model.curves().size();
    if (curves == 0) {
      return new double[0][];
    }
    int rows = data.rowCount();
    double[][] inputs = Matrices.of(rows, data::inputs);
    LearnedPreprocessing preprocessing = model.features().preprocessing();
    compute.forEach(rows, row -> preprocessing.apply(inputs[row]));
    int marks = Math.min(rows, Math.max(5, Math.min(100, RUG_VALUES / curves)));
    return Matrices.of(
        curves,
        j -> {
          double[] values = Vectors.of(rows, row -> inputs[row][j]);
          Arrays.sort(values);
          return Vectors.of(marks, i -> values[i * (rows - 1) / (marks - 1)]);
        });
  }
}
