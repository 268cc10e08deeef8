package io.ppls.model;

import io.ppls.data.Dataset;
import io.ppls.design.Spline;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Ranges;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * All that prediction needs.
 *
 * @param intercepts [response]
 * @param coefficients [response][column of the features]
 */
public record FittedModel(FeatureMap features, double[] intercepts, double[][] coefficients)
    implements Calibration {
  /** Rows are expanded so many at a time, so that a dense design is never whole. */
  public static final int CHUNK = 24;

  /** One value per response, from one row of the features. */
  public double[] predict(double[] featureRow) {
    return Vectors.of(
        intercepts.length, r -> intercepts[r] + Vectors.dot(coefficients[r], featureRow));
  }

  @Override
  public double[][] predict(Dataset data, Compute compute) {
    return mapFeatures(data, rows -> Arrays.stream(rows).map(this::predict).toList(), compute)
        .toArray(double[][]::new);
  }

  /** Shows the rows' features to a function, a chunk at a time, and joins its answers in order. */
  public <T> List<T> mapFeatures(
      Dataset data, Function<double[][], List<T>> perChunk, Compute compute) {
    Ranges chunks = Ranges.ofSize(data.rowCount(), CHUNK);
    List<T> results = new ArrayList<>(data.rowCount());
    compute.inOrder(
        chunks.count(),
        chunk -> {
          int first = chunks.start(chunk);
          return perChunk.apply(
              features.apply(
                  Matrices.of(chunks.end(chunk) - first, i -> data.inputs(first + i)), compute));
        },
        results::addAll);
    return results;
  }

  /** One per predictor, if the model is a sum of curves; else none. */
  public List<Spline> curves() {
    return features.kernel() == null ? features.terms().splines() : List.of();
  }

  /** Names the coefficients that each stand for one predictor or level, which are the last ones. */
  public List<String> coefficientNames(List<String> predictors) {
    if (features.kernel() != null) {
      return List.of();
    }
    Stream<String> levels =
        features.terms().categories().stream()
            .flatMap(
                category -> category.levels().stream().map(level -> category.name() + "=" + level));
    return Stream.concat(curves().isEmpty() ? predictors.stream() : Stream.empty(), levels)
        .toList();
  }

  /** One of the {@link #curves}, at the given values. It is fixed only up to a constant. */
  public double[] curve(int predictor, int response, double[] at) {
    Spline spline = curves().get(predictor);
    double[] own =
        Arrays.copyOfRange(
            coefficients[response], predictor * spline.size(), (predictor + 1) * spline.size());
    return Vectors.of(
        at.length,
        i -> {
          double[] values = new double[own.length];
          spline.expand(at[i], values, 0);
          return Vectors.dot(values, own);
        });
  }
}
