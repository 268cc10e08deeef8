package io.ppls.result;

import io.ppls.avro.Model;
import io.ppls.avro.Projection;
import io.ppls.data.Rounding;
import io.ppls.data.Series;
import io.ppls.spec.Doubles;
import java.util.ArrayList;
import java.util.List;

/** Watches the rows that a model predicts, for those whose prediction means nothing. */
public final class StrangeRows {
  /** One predictor so many widths of its training range outside it makes a row far. */
  private static final double ONE_FAR = 10;

  /** So does half of them by one width. */
  private static final double MANY_FAR = 1;

  /** A row that the preprocessing brings back to within so many times the limits is not. */
  private static final double LIMITS = 10;

  private final Predictor predictor;
  private final Model record;
  private final List<Series> axes;
  private final double[] minimums;
  private final double[] maximums;
  private final RowTally flat = new RowTally();
  private final RowTally far = new RowTally();

  public StrangeRows(Predictor predictor) {
    this.predictor = predictor;
    this.record = predictor.record();
    this.axes = Axes.read(record);
    this.minimums = Doubles.array(record.getMinimums());
    this.maximums = Doubles.array(record.getMaximums());
  }

  /** The label may be empty. */
  public void watch(double[] inputs, long number, String label) {
    if (Series.isFlat(axes, j -> inputs[j])) {
      flat.add(number, label);
    } else if (isFar(inputs) && !isBroughtBack(inputs)) {
      far.add(number, label);
    }
  }

  public List<String> warnings() {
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

  /** As SNV does with another gain. Clamped splines only hide the distance. */
  private boolean isBroughtBack(double[] inputs) {
    Projection projection = record.getProjection();
    if (record.getPreprocessing().isEmpty()
        || !predictor.curves().isEmpty()
        || projection == null
        || projection.getT2Limit() == null
        || projection.getQLimit() == null) {
      return false;
    }
    Predictor.Check check = predictor.check(inputs);
    return check.t2() < LIMITS * projection.getT2Limit()
        && check.q() < LIMITS * projection.getQLimit();
  }
}
