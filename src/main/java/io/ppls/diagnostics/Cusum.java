package io.ppls.diagnostics;

import io.ppls.linalg.Vectors;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds a lasting change in a series by cumulative sums of log likelihood ratios (Page 1954). */
public final class Cusum {
  /** No error counts as more than this many usual ones, so that a single wild value is no drift. */
  private static final double LARGEST = 3;

  /** The shift that the sums are tuned to, in usual errors. */
  private static final double SHIFT = 1;

  /** One point in twenty should pass a 95% limit, but limits from few rows let more through. */
  private static final double USUAL_SHARE = 0.15;

  private static final double CHANGED_SHARE = 0.6;

  /** The odds that a change must reach, for each point that is searched. */
  private static final double ODDS_PER_POINT = 20;

  /**
   * Positions in the series.
   *
   * @param begins the likeliest first point of the change
   * @param signalled the point at which the evidence was first enough
   */
  public record Change(int begins, int signalled) {}

  private Cusum() {}

  /**
   * Looks for a bias of either sign, and for a wider scatter.
   *
   * @param errors in units of the usual error
   * @param ownBias in the same units: what a model may have from the start, by the luck of its rows
   * @param searched the points of all series that share the risk of a false alarm
   */
  public static Optional<Change> ofErrors(double[] errors, double ownBias, int searched) {
    double[] capped =
        Vectors.of(errors.length, i -> Math.max(-LARGEST, Math.min(LARGEST, errors[i])));
    double allowance = ownBias + SHIFT / 2;
    return Stream.of(
            first(Vectors.times(SHIFT, capped), SHIFT * allowance, searched),
            first(Vectors.times(-SHIFT, capped), SHIFT * allowance, searched),
            ofExcesses(Vectors.of(errors.length, i -> Math.abs(errors[i]) / 2), searched))
        .flatMap(Optional::stream)
        .min(Comparator.comparingInt(Change::signalled));
  }

  /** Looks for a rise in the share of values above 1, which is their 95% limit. */
  public static Optional<Change> ofExcesses(double[] values, int searched) {
    double above = Math.log(CHANGED_SHARE / USUAL_SHARE);
    double below = Math.log((1 - CHANGED_SHARE) / (1 - USUAL_SHARE));
    double usual = USUAL_SHARE * above + (1 - USUAL_SHARE) * below;
    return first(
        Vectors.of(values.length, i -> (values[i] > 1 ? above : below) - usual), -usual, searched);
  }

  /**
   * Without a change the evidence has a mean of 0. Less the allowance, it is a log likelihood
   * ratio.
   */
  private static Optional<Change> first(double[] evidence, double allowance, int searched) {
    double threshold = Math.log(ODDS_PER_POINT * searched);
    double sum = 0;
    for (int i = 0; i < evidence.length; i++) {
      sum = Math.max(0, sum + evidence[i] - allowance);
      if (sum > threshold) {
        return Optional.of(new Change(beginning(evidence, i), i));
      }
    }
    return Optional.empty();
  }

  /** The start of the stretch up to the signal whose mean is the most standard errors above 0. */
  private static int beginning(double[] evidence, int signalled) {
    int begins = signalled;
    double best = 0;
    double sum = 0;
    for (int i = signalled; i >= 0; i--) {
      sum += evidence[i];
      double strength = sum / Math.sqrt(signalled - i + 1.0);
      if (strength > best) {
        best = strength;
        begins = i;
      }
    }
    return begins;
  }
}
