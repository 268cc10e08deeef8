package io.ppls.model;

import io.ppls.design.Spline;
import io.ppls.linalg.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** One path through a model's tree: the stages that make its features, and their coefficients. */
public record Regression(Pipeline features, Linear linear) {

  public Model model() {
    return features.then(linear);
  }

  /** Returns the same regression on rows that first pass through another pipeline. */
  public Regression after(Pipeline earlier) {
    return new Regression(earlier.plus(features), linear);
  }

  /** One spline per predictor if this is a sum of fitted curves, and otherwise none. */
  public List<Spline> curves() {
    return features.kernel().isEmpty() ? features.splines() : List.of();
  }

  /** Evaluates one of the {@link #curves}. It is fixed only up to a constant. */
  public double[] curve(int predictor, int response, double[] at) {
    Spline spline = curves().get(predictor);
    double[] own =
        Arrays.copyOfRange(
            linear.coefficients()[response],
            predictor * spline.size(),
            (predictor + 1) * spline.size());
    return Vectors.of(
        at.length,
        i -> {
          double[] values = new double[own.length];
          spline.expand(at[i], values, 0);
          return Vectors.dot(values, own);
        });
  }

  /** Names the coefficients that each stand for one predictor or level. They are the last ones. */
  public List<String> coefficientNames(List<String> predictors) {
    if (features.kernel().isPresent()) {
      return List.of();
    }
    Stream<String> levels =
        features.categories().stream()
            .flatMap(
                category -> category.levels().stream().map(level -> category.name() + "=" + level));
    return Stream.concat(curves().isEmpty() ? predictors.stream() : Stream.empty(), levels)
        .toList();
  }
}
