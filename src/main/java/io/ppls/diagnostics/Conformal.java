package io.ppls.diagnostics;

import io.ppls.data.Weights;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * Prediction intervals from held-out errors, each relative to a spread that grows with its row's
 * novelty (Papadopoulos, Gammerman and Vovk 2008).
 *
 * @param scores [response][rank - 1], ascending
 */
public record Conformal(double[][] scores, Widening widening) {

  /** What stands for a row's novelty. Only models in format 1 use anything but novelty itself. */
  public enum Widening {
    NOVELTY,
    T2,
    NONE
  }

  /** Takes errors as [response][row]. With weights, the scores are evenly spaced quantiles. */
  public static Conformal of(double[][] errors, double[] novelty, Weights weights) {
    return new Conformal(
        Matrices.of(
            errors.length,
            r ->
                ranked(
                    Vectors.of(novelty.length, i -> Math.abs(errors[r][i]) / spread(novelty[i])),
                    weights)),
        Widening.NOVELTY);
  }

  /** Whether there are enough scores for an interval at this level. */
  public boolean reaches(double level) {
    return rank(level) <= scores[0].length;
  }

  /** Gives one half-width per response, for a level that it reaches. */
  public double[] halfWidths(double level, double novelty) {
    return Vectors.of(scores.length, r -> scores[r][rank(level) - 1] * spread(novelty));
  }

  private int rank(double level) {
    return (int) Math.max(1, Math.ceil((scores[0].length + 1) * level - 1e-9));
  }

  /**
   * Far from the training rows, the spread grows in proportion to the distance, as a linear model's
   * error does. A row whose novelty is unknown gets the narrowest.
   */
  private static double spread(double novelty) {
    return Double.isNaN(novelty) ? 1 : Math.sqrt(1 + novelty);
  }

  private static double[] ranked(double[] values, Weights weights) {
    if (weights.isUniform()) {
      Arrays.sort(values);
      return values;
    }
    int[] order =
        IntStream.range(0, values.length)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> values[i]))
            .mapToInt(Integer::intValue)
            .toArray();
    double step = weights.total() / values.length;
    double[] ranked = new double[values.length];
    double passed = 0;
    int taken = 0;
    for (int rank = 0; rank < ranked.length; rank++) {
      while (taken < order.length && passed < (rank + 0.5) * step) {
        passed += weights.of(order[taken++]);
      }
      ranked[rank] = values[order[taken - 1]];
    }
    return ranked;
  }
}
