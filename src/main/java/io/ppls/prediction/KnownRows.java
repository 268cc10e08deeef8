package io.ppls.prediction;

import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Rows that a model has learned from. Their values and predictions are enough to recognise them.
 * Both matrices are [response][row], or empty if the rows are not known.
 */
public record KnownRows(double[][] observed, double[][] predicted) {
  public static final KnownRows NONE = new KnownRows(new double[0][], new double[0][]);

  public boolean isEmpty() {
    return observed.length == 0;
  }

  /** The same rows, as a model predicts them after a correction. */
  public KnownRows moved(double[] intercepts, double[] slopes) {
    return new KnownRows(
        observed,
        Matrices.of(
            predicted.length,
            r ->
                Vectors.of(predicted[r].length, i -> intercepts[r] + slopes[r] * predicted[r][i])));
  }

  public KnownRows plus(KnownRows other) {
    return isEmpty()
        ? other
        : other.isEmpty()
            ? this
            : new KnownRows(joined(observed, other.observed), joined(predicted, other.predicted));
  }

  /** Tells whether an observed value and a prediction of this response are those of a known row. */
  public BiPredicate<Double, Double> matcher(int response) {
    if (isEmpty()) {
      return (value, prediction) -> false;
    }
    double[] known = predicted[response];
    double[] finite = Arrays.stream(known).filter(Double::isFinite).toArray();
    double rounding = finite.length < 2 ? 0 : 1e-6 * Math.sqrt(Vectors.variance(finite));
    Map<Double, List<Integer>> byObserved =
        IntStream.range(0, known.length)
            .boxed()
            .collect(Collectors.groupingBy(i -> observed[response][i]));
    return (value, prediction) ->
        byObserved.getOrDefault(value, List.of()).stream()
            .anyMatch(i -> Math.abs(known[i] - prediction) < rounding);
  }

  private static double[][] joined(double[][] first, double[][] second) {
    return Matrices.of(
        first.length,
        r -> DoubleStream.concat(Arrays.stream(first[r]), Arrays.stream(second[r])).toArray());
  }
}
