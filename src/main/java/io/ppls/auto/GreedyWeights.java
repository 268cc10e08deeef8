package io.ppls.auto;

import io.ppls.data.Weights;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Products;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import java.util.Arrays;
import java.util.Comparator;
import java.util.function.IntConsumer;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Weighs candidates by ensemble selection (Caruana, Niculescu-Mizil, Crew and Ksikes 2004): the few
 * best, and then, again and again, whichever lowers the error of the average most. Weights in such
 * coarse steps overfit far less than least squares ones.
 */
final class GreedyWeights {
  private static final int PICKS = 20;

  /** The best candidates are picked first, one in this many, but no more than half of the picks. */
  private static final int FIRST_AMONG = 6;

  /**
   * Candidates whose error exceeds the best one's by this factor are left out. They would cancel
   * errors in the rows at hand, but are the likeliest to fail badly on a new one.
   */
  private static final double WORST = 1.25;

  private GreedyWeights() {}

  /** Returns one weight per candidate, from its held-out residuals. The weights sum to 1. */
  static double[] of(double[][] residuals, Weights weights, Compute compute) {
    double[] roots = Vectors.of(residuals[0].length, row -> Math.sqrt(weights.of(row)));
    double[][] weighted = Matrices.copy(residuals);
    Arrays.stream(weighted).forEach(errors -> Vectors.multiply(roots, errors));
    double[][] products = Products.selfDots(weighted, compute);
    double[] counts = new double[residuals.length];
    double[] overlaps = new double[residuals.length];
    IntConsumer pick =
        candidate -> {
          counts[candidate]++;
          Vectors.add(products[candidate], overlaps);
        };
    double least =
        Arrays.stream(Vectors.of(counts.length, i -> products[i][i])).min().orElseThrow();
    int[] near =
        IntStream.range(0, counts.length)
            .filter(i -> products[i][i] <= WORST * WORST * least)
            .toArray();
    int first = Math.min(near.length, Math.min(PICKS / 2, residuals.length / FIRST_AMONG));
    ranked(near, i -> products[i][i]).limit(first).forEach(pick);
    for (int round = first; round < PICKS; round++) {
      ranked(near, i -> 2 * overlaps[i] + products[i][i]).findFirst().ifPresent(pick);
    }
    return Vectors.times(1 / Vectors.sum(counts), counts);
  }

  private static IntStream ranked(int[] candidates, IntToDoubleFunction error) {
    return Arrays.stream(candidates)
        .boxed()
        .sorted(Comparator.comparingDouble(error::applyAsDouble))
        .mapToInt(Integer::intValue);
  }
}
