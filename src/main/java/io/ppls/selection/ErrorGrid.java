package io.ppls.selection;

import io.ppls.linalg.Vectors;
import java.util.Arrays;

/**
 * Held-out errors over lambdas and component counts.
 *
 * @param mse [lambda][components - 1][response]
 * @param scores [lambda][components - 1]: the mean over responses of mse / variance
 */
public record ErrorGrid(
    double[] lambdas,
    double[][][] mse,
    double[] baselineMse,
    double[] variances,
    double[][] scores,
    double[][] standardErrors) {

  /** Scores that differ only by rounding are tied, or else the route would decide between them. */
  private static final double RELATIVE_TIE = 1e-9;

  private static final double ABSOLUTE_TIE = 1e-20;

  /** How a cell is chosen. */
  public enum Rule {
    MINIMUM,
    ONE_STANDARD_ERROR
  }

  /** One lambda and one component count. */
  public record Cell(int lambdaIndex, int components) {}

  /** The mean over responses of mse / variance. A constant response has no error, and adds 0. */
  public static double score(double[] mse, double[] variances) {
    return Vectors.mean(Vectors.of(mse.length, r -> variances[r] > 0 ? mse[r] / variances[r] : 0));
  }

  public double leastScore() {
    return Arrays.stream(scores).flatMapToDouble(Arrays::stream).min().orElseThrow();
  }

  /** Whether the first score is lower than the second by more than rounding. */
  public static boolean beats(double score, double other) {
    return other > tieWith(score);
  }

  public Cell select(Rule rule) {
    Cell best = simplestWithin(leastScore());
    return switch (rule) {
      case MINIMUM -> best;
      case ONE_STANDARD_ERROR ->
          simplestWithin(leastScore() + standardErrors[best.lambdaIndex][best.components - 1]);
    };
  }

  /** Fewest components first, then the largest lambda. */
  private Cell simplestWithin(double score) {
    double bound = tieWith(score);
    for (int count = 1; ; count++) {
      int chosen = -1;
      for (int l = 0; l < lambdas.length; l++) {
        if (scores[l][count - 1] <= bound && (chosen < 0 || lambdas[l] > lambdas[chosen])) {
          chosen = l;
        }
      }
      if (chosen >= 0) {
        return new Cell(chosen, count);
      }
    }
  }

  private static double tieWith(double score) {
    return score * (1 + RELATIVE_TIE) + ABSOLUTE_TIE;
  }
}
