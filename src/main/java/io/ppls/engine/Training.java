package io.ppls.engine;

import io.ppls.data.Fold;
import io.ppls.features.DenseDesign;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;

/** What one fold learns from its training rows. Means are relative to the frame's origins. */
final class Training {
  /** A sum of squares this far below the one it was subtracted from has lost too many digits. */
  private static final double CANCELLATION = 1e-5;

  final Frame frame;
  final Fold fold;
  final int count;
  final double[] means;

  /** Centred sums of squares. */
  final double[] spreads;

  /** [response][design column], centred. */
  final double[][] cross;

  final double[] responseMeans;
  final double[] responseSpreads;

  /** Not centred; no rows unless the form needs it. */
  final double[][] gram;

  /** The sums that these were subtracted from, which set the size of their rounding errors. */
  final Moments total;

  Training(Frame frame, Fold fold, Moments own, Moments total) {
    this.frame = frame;
    this.fold = fold;
    this.total = total;
    this.count = own.count();
    this.gram = own.gram();
    this.means = meansOf(own.sums());
    this.spreads = centred(own.squares(), own.sums(), means);
    this.responseMeans = meansOf(own.responseSums());
    this.responseSpreads = centred(own.responseSquares(), own.responseSums(), responseMeans);
    this.cross = Matrices.copy(own.cross());
    for (int r = 0; r < cross.length; r++) {
      Vectors.addScaled(-own.responseSums()[r], means, cross[r]);
    }
  }

  /**
   * True if the held-out rows have nearly all of some column's variance: a wild value, or a column
   * that is constant in this fold only.
   */
  boolean lostPrecision() {
    return cancels(responseSpreads, total.responseSquares())
        || (frame.design() instanceof DenseDesign && cancels(spreads, total.squares()));
  }

  double[] scales() {
    return deviations(spreads);
  }

  double[] responseScales() {
    return deviations(responseSpreads);
  }

  /** The design columns' means in the data's own units. */
  double[] center() {
    double[] center = means.clone();
    Vectors.add(frame.design().origin(), center);
    return center;
  }

  private double[] deviations(double[] squares) {
    double[] deviations = new double[squares.length];
    for (int j = 0; j < squares.length; j++) {
      deviations[j] = squares[j] > 0 ? Math.sqrt(squares[j] / (count - 1)) : 1;
    }
    return deviations;
  }

  private double[] meansOf(double[] sums) {
    double[] result = sums.clone();
    Vectors.scale(1.0 / count, result);
    return result;
  }

  private static double[] centred(double[] squares, double[] sums, double[] means) {
    double[] result = new double[squares.length];
    for (int j = 0; j < result.length; j++) {
      result[j] = squares[j] - sums[j] * means[j];
    }
    return result;
  }

  private static boolean cancels(double[] spreads, double[] totals) {
    for (int j = 0; j < spreads.length; j++) {
      if (spreads[j] < CANCELLATION * totals[j]) {
        return true;
      }
    }
    return false;
  }
}
