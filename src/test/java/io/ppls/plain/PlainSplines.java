package io.ppls.plain;

import io.ppls.avro.BasisSpec;
import io.ppls.avro.Knots;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/** B-splines by the recursive definition, on explicit knots. */
record PlainSplines(double[] knots, double low, double high, BasisSpec basis) {
  static PlainSplines of(double[] training, BasisSpec basis) {
    int size = basis.getSize();
    int degree = basis.getDegree();
    double low = Arrays.stream(training).min().orElseThrow();
    double high = Arrays.stream(training).max().orElseThrow();
    if (basis.getKnots() == Knots.QUANTILES && high > low) {
      double[] distinct = Arrays.stream(training).distinct().sorted().toArray();
      IntToDoubleFunction quantile =
          i -> {
            double rank = (distinct.length - 1.0) * i / (size - degree);
            return distinct[(int) rank]
                + rank % 1 * (distinct[(int) Math.ceil(rank)] - distinct[(int) rank]);
          };
      double first = quantile.applyAsDouble(1) - low;
      double last = high - quantile.applyAsDouble(size - degree - 1);
      return new PlainSplines(
          Dense.vector(
              size + degree + 1,
              i ->
                  i < degree
                      ? low + (i - degree) * first
                      : i > size ? high + (i - size) * last : quantile.applyAsDouble(i - degree)),
          low,
          high,
          basis);
    }
    double margin = high > low ? 0.01 * (high - low) : 0.01;
    double step = (high - low + 2 * margin) / (size - degree);
    double[] knots = Dense.vector(size + degree + 1, i -> low - margin + (i - degree) * step);
    return new PlainSplines(knots, low, high, basis);
  }

  double[] evaluate(double x) {
    int degree = basis.getDegree();
    double edge = Math.max(low, Math.min(high, x));
    return Dense.vector(
        basis.getSize(),
        i ->
            switch (basis.getExtrapolation()) {
              case DECAY -> value(knots, i, degree, x);
              case CLAMP -> value(knots, i, degree, edge);
              case LINEAR ->
                  value(knots, i, degree, edge) + (x - edge) * slope(knots, i, degree, edge);
            });
  }

  private static double value(double[] knots, int i, int degree, double x) {
    if (degree == 0) {
      return knots[i] <= x && x < knots[i + 1] ? 1 : 0;
    }
    return (x - knots[i]) / (knots[i + degree] - knots[i]) * value(knots, i, degree - 1, x)
        + (knots[i + degree + 1] - x)
            / (knots[i + degree + 1] - knots[i + 1])
            * value(knots, i + 1, degree - 1, x);
  }

  private static double slope(double[] knots, int i, int degree, double x) {
    return degree == 0
        ? 0
        : degree * value(knots, i, degree - 1, x) / (knots[i + degree] - knots[i])
            - degree * value(knots, i + 1, degree - 1, x) / (knots[i + degree + 1] - knots[i + 1]);
  }
}
