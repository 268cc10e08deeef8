package io.ppls.prediction;

import io.ppls.data.Rounding;
import io.ppls.data.Series;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Watches the rows that a model predicts, for those whose prediction means nothing. */
final class StrangeRows {
  /** A row is far if one predictor lies this many times its training range outside that range. */
  private static final double ONE_FAR = 10;

  /** It is also far if half of its predictors lie more than one range outside. */
  private static final double MANY_FAR = 1;

  /**
   * It is not far if the preprocessing brings its T2 and Q within this multiple of their limits.
   */
  private static final double LIMITS = 10;

  /** A single row with a greater novelty is worth a warning. */
  private static final double NOVELTY = 3;

  /** One row in twenty is outside the model by chance. This count and share mean a shift. */
  private static final int SHIFTED_ROWS = 8;

  private static final double SHIFTED_SHARE = 0.3;

  private final Calibration calibration;

  private final List<Series> axes;
  private final double[] minimums;
  private final double[] maximums;
  private final RowTally flat = new RowTally();
  private final RowTally far = new RowTally();
  private final RowTally novel = new RowTally();
  private long watched;
  private long outside;

  StrangeRows(Calibration calibration) {
    this.calibration = calibration;
    this.axes = calibration.variables().axes();
    this.minimums = calibration.variables().minimums();
    this.maximums = calibration.variables().maximums();
  }

  /** The label may be empty. */
  void watch(double[] inputs, RowCheck check, long number, String label) {
    watched++;
    outside += check.novelty() > 1 ? 1 : 0;
    if (Series.isFlat(axes, j -> inputs[j])) {
      flat.add(number, label);
    } else if (isFar(inputs) && !isBroughtBack(check) && !isLikeCorrection(check)) {
      far.add(number, label);
    } else if (check.novelty() > NOVELTY) {
      novel.add(number, label);
    }
  }

  List<String> warnings() {
    List<String> warnings = new ArrayList<>();
    if (!flat.isEmpty()) {
      warnings.add(
          "The spectrum is flat in "
              + flat
              + ", as after a failed scan. Do not use those predictions.");
    }
    if (!far.isEmpty()) {
      warnings.add(
          "The values are far outside the model's training rows in "
              + far
              + ", so those predictions mean little. Check the units, such as percent for fractions, and the instrument.");
    }
    if (!novel.isEmpty()) {
      warnings.add(
          "The model has seen nothing like "
              + novel
              + ", so expect larger errors there. Look at those samples, or add some of their kind to the fit.");
    }
    if (far.isEmpty() && outside >= SHIFTED_ROWS && outside > SHIFTED_SHARE * watched) {
      warnings.add(
          String.format(
              Locale.ROOT,
              "%,d of the %,d rows are outside the model, where one in twenty would be usual. The samples or the instrument have changed; check the model on some with known values.",
              outside,
              watched));
    }
    return warnings;
  }

  private boolean isFar(double[] inputs) {
    int beyond = 0;
    for (int j = 0; j < minimums.length; j++) {
      double excess = Math.max(minimums[j] - inputs[j], inputs[j] - maximums[j]);
      double width = maximums[j] - minimums[j];
      if (excess > MANY_FAR * width
          && Double.isFinite(excess)
          && Rounding.separates(minimums[j], maximums[j])) {
        beyond += excess > ONE_FAR * width ? minimums.length : 1;
      }
    }
    return beyond > 0 && 2 * beyond >= minimums.length;
  }

  /**
   * SNV brings back a spectrum with another gain, whereas clamped splines only hide the distance.
   */
  private boolean isBroughtBack(RowCheck check) {
    return calibration
            .domains()
            .forNovelty()
            .filter(domain -> !domain.features().preprocessing().steps().isEmpty())
            .isPresent()
        && calibration.model().curves().isEmpty()
        && check.t2().isWithin(LIMITS)
        && check.q().isWithin(LIMITS);
  }

  /** A correction can move the model's novelty to rows that lie far from the training ranges. */
  private boolean isLikeCorrection(RowCheck check) {
    return calibration.correction().isPresent()
        && calibration.model().curves().isEmpty()
        && check.novelty() <= NOVELTY;
  }
}
