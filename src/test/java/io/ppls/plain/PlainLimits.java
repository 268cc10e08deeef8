package io.ppls.plain;

import java.util.Arrays;
import org.apache.commons.statistics.distribution.GammaDistribution;

/**
 * The T2 and Q of held-out rows and their limits, by NIPALS on each fold. Row i is in fold i modulo
 * the count.
 */
public record PlainLimits(double[] t2, double[] q) {
  public static PlainLimits of(double[][] x, double[] y, int folds, int components) {
    double[] t2 = new double[x.length];
    double[] q = new double[x.length];
    for (int fold = 0; fold < folds; fold++) {
      int held = fold;
      double[] trains = Dense.vector(x.length, i -> i % folds == held ? 0 : 1);
      double count = Dense.dot(trains, trains);
      double[] means = Dense.times(1 / count, Dense.times(Dense.transpose(x), trains));
      double[][] rest = Dense.matrix(x.length, means.length, (i, j) -> x[i][j] - means[j]);
      for (int a = 0; a < components; a++) {
        double[] scores =
            Dense.times(
                rest,
                Dense.times(Dense.transpose(rest), Dense.vector(x.length, i -> trains[i] * y[i])));
        double[] own = Dense.vector(x.length, i -> trains[i] * scores[i]);
        double squares = Dense.dot(own, own);
        rest =
            Dense.plus(
                rest, -1 / squares, Dense.outer(scores, Dense.times(Dense.transpose(rest), own)));
        for (int i = fold; i < x.length; i += folds) {
          t2[i] += scores[i] * scores[i] / squares * (count - 1);
        }
      }
      for (int i = fold; i < x.length; i += folds) {
        q[i] = Dense.dot(rest[i], rest[i]);
      }
    }
    return new PlainLimits(t2, q);
  }

  /**
   * The 95% point of the gamma distribution with the values' mean and variance, once they are
   * capped at three times the largest of their lower nine tenths.
   */
  public static double limit(double[] all) {
    double cap = 3 * Arrays.stream(all).sorted().toArray()[all.length - all.length / 10 - 1];
    double[] values = Dense.vector(all.length, i -> Math.min(cap, all[i]));
    double mean = Dense.mean(values);
    double variance = Math.pow(Dense.deviation(values), 2);
    return GammaDistribution.of(mean * mean / variance, variance / mean)
        .inverseCumulativeProbability(0.95);
  }
}
