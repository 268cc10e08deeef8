package io.ppls.diagnostics;

import io.ppls.data.Weights;
import io.ppls.linalg.Vectors;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/** Quantiles of weighted values. */
final class Quantiles {
  private Quantiles() {}

  /** Gives one quantile for each value, ascending. With equal weights, they are the values. */
  static double[] evenlySpaced(double[] values, Weights weights) {
    if (weights.isUniform()) {
      return Arrays.stream(values).sorted().toArray();
    }
    int[] order = ascending(values);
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

  /** The largest value that is left when the top tenth of the weight is taken away. */
  static double belowTopTenth(double[] values, Weights weights) {
    if (weights.isUniform()) {
      return Vectors.ranked(
          values.clone(), values.length - 1 - values.length / Contradictions.ROWS_PER_SUSPECT);
    }
    int[] order = ascending(values);
    double room = weights.total() / Contradictions.ROWS_PER_SUSPECT * (1 + 1e-9);
    int last = order.length - 1;
    for (; weights.of(order[last]) <= room; last--) {
      room -= weights.of(order[last]);
    }
    return values[order[last]];
  }

  /** The positions of the values, from the least to the largest. */
  static int[] ascending(double[] values) {
    return IntStream.range(0, values.length)
        .boxed()
        .sorted(Comparator.comparingDouble(i -> values[i]))
        .mapToInt(Integer::intValue)
        .toArray();
  }
}
