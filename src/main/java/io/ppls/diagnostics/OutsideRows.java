package io.ppls.diagnostics;

import java.util.Arrays;
import org.apache.commons.statistics.distribution.BinomialDistribution;

/** How many of the rows whose novelty is known lie outside a model. */
public record OutsideRows(int outside, int rows) {
  /** A smaller share is no news, however sure it is. */
  private static final double MANY = 0.3;

  private static final double BY_CHANCE = 0.01;

  public static OutsideRows of(double[] novelty) {
    return new OutsideRows(
        (int) Arrays.stream(novelty).filter(value -> value > 1).count(),
        (int) Arrays.stream(novelty).filter(value -> !Double.isNaN(value)).count());
  }

  /** Whether they are far more than the one in twenty that chance puts there. */
  public boolean areMany() {
    return outside > MANY * rows
        && BinomialDistribution.of(rows, 1 - ApplicabilityDomain.CONFIDENCE)
                .survivalProbability(outside - 1)
            < BY_CHANCE;
  }

  public boolean areMost() {
    return 2 * outside > rows && areMany();
  }
}
