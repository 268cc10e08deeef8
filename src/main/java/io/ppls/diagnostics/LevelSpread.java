package io.ppls.diagnostics;

import io.ppls.data.Weights;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import java.util.Arrays;
import java.util.Comparator;

/**
 * How a response's errors grow or shrink with its predicted level: linear between the knots, and
 * constant beyond them.
 *
 * @param predictions [knot], ascending; empty if the errors do not follow the level
 * @param spreads [knot], all positive
 */
public record LevelSpread(double[] predictions, double[] spreads) {
  public static final LevelSpread FLAT = new LevelSpread(new double[0], new double[0]);

  /** The errors must follow the predictions' ranks by this many standard errors. */
  private static final double EVIDENCE = 2.5;

  /** The knots to try, as shares of the rows, counted from the end with the smaller errors. */
  private static final double[][] KNOTS = {
    {0.05, 1}, {0.25, 1}, {0.5, 1}, {0, 0.25, 1}, {0, 0.5, 1}, {0, 0.25, 0.5, 0.75, 1}
  };

  /** A further knot must raise the log-likelihood by this much. */
  private static final double PRICE_OF_KNOT = 1.5;

  /** An error counts as at most this many spreads, so that a wrong value cannot bend the line. */
  private static final double LARGEST_ERROR = 4;

  /** The least spread, as a share of the largest. */
  private static final double SMALLEST_SPREAD = 0.01;

  private static final int STEPS = 30;

  /** Takes the errors' sizes, and how many independent rows they are worth. */
  static LevelSpread of(double[] sizes, double[] predicted, double independentRows) {
    int rows = sizes.length;
    double[] sorted = Arrays.stream(predicted).sorted().toArray();
    double usual = Quantiles.belowTopTenth(sizes, Weights.equal(rows));
    double correlation =
        Vectors.correlation(
            Vectors.of(rows, i -> Math.min(sizes[i], usual)),
            Vectors.of(rows, i -> Arrays.binarySearch(sorted, predicted[i])));
    if (!(Math.abs(correlation) * Math.sqrt(independentRows - 1) > EVIDENCE)) {
      return FLAT;
    }
    return Arrays.stream(KNOTS)
        .map(shares -> knots(shares, sorted, correlation > 0))
        .filter(knots -> knots.length > 1)
        .map(knots -> fitted(knots, sizes, predicted, usual))
        .min(
            Comparator.comparingDouble(
                spread ->
                    independentRows * spread.meanLoss(sizes, predicted)
                        + PRICE_OF_KNOT * spread.spreads.length))
        .orElse(FLAT);
  }

  public boolean isFlat() {
    return predictions.length == 0;
  }

  public double at(double prediction) {
    return isFlat() ? 1 : Vectors.dot(shares(predictions, prediction), spreads);
  }

  /** The same spread for predictions that were moved along a rising line. */
  public LevelSpread moved(double intercept, double slope) {
    return new LevelSpread(
        Vectors.of(predictions.length, knot -> intercept + slope * predictions[knot]), spreads);
  }

  /** The last knots stop short of the most extreme rows, since one of those may be wild. */
  private static double[] knots(double[] shares, double[] sorted, boolean rises) {
    int last = sorted.length - 1;
    int margin = 1 + last / 100;
    return Arrays.stream(shares)
        .mapToInt(share -> (int) Math.round(last * (rises ? share : 1 - share)))
        .mapToDouble(rank -> sorted[Math.max(margin, Math.min(last - margin, rank))])
        .sorted()
        .distinct()
        .toArray();
  }

  /** Gamma regression by multiplicative updates (Févotte and Idier 2011), which stay positive. */
  private static LevelSpread fitted(
      double[] knots, double[] sizes, double[] predicted, double start) {
    double[][] shares =
        Matrices.transpose(Matrices.of(sizes.length, i -> shares(knots, predicted[i])));
    double[] spreads = Vectors.filled(knots.length, start);
    for (int step = 0; step < STEPS; step++) {
      double[] expected = Vectors.combine(spreads, shares);
      double[] inverse = Vectors.of(sizes.length, i -> 1 / expected[i]);
      double[] seen =
          Vectors.of(
              sizes.length, i -> Math.min(sizes[i] * inverse[i], LARGEST_ERROR) * inverse[i]);
      double least = SMALLEST_SPREAD * Arrays.stream(spreads).max().orElseThrow();
      Arrays.setAll(
          spreads,
          k ->
              Math.max(
                  least,
                  spreads[k] * Vectors.dot(shares[k], seen) / Vectors.dot(shares[k], inverse)));
    }
    return new LevelSpread(knots, spreads);
  }

  /** The negative log-likelihood, which grows only slowly for an error that is far too large. */
  private double meanLoss(double[] sizes, double[] predicted) {
    return Vectors.mean(
        Vectors.of(
            sizes.length,
            i -> {
              double spread = at(predicted[i]);
              double ratio = sizes[i] / spread;
              return Math.log(spread)
                  + Math.min(ratio, LARGEST_ERROR)
                  + LARGEST_ERROR * Math.log(Math.max(1, ratio / LARGEST_ERROR));
            }));
  }

  /** The share that each knot has in the spread at a prediction. */
  private static double[] shares(double[] knots, double prediction) {
    double[] shares = new double[knots.length];
    shares[0] = 1;
    for (int k = 1; k < knots.length; k++) {
      double way = (prediction - knots[k - 1]) / (knots[k] - knots[k - 1]);
      shares[k] = prediction >= knots[k] ? 1 : Math.max(0, way);
      shares[k - 1] -= shares[k];
    }
    return shares;
  }
}
