package io.ppls.prediction;

import io.ppls.error.Numbers;
import io.ppls.linalg.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;

/** Predicts row after row, and keeps what there is to warn of. */
public final class Predictions {
  /**
   * One row's prediction, with one value per response. They are NaN if it cannot be predicted.
   *
   * @param halfWidths of the intervals; empty if none were asked for
   */
  public record Row(double[] values, double[] halfWidths, RowCheck check) {}

  private final Predictor predictor;
  private final Optional<PredictionIntervals> intervals;
  private final UnseenLevels unseen;
  private final StrangeRows strange;
  private final NegativeValues negative;
  private long gaps;

  public Predictions(Predictor predictor, Optional<PredictionIntervals> intervals) {
    this.predictor = predictor;
    this.intervals = intervals;
    this.unseen = new UnseenLevels(predictor);
    this.negative = new NegativeValues(predictor.calibration().variables());
    this.strange = new StrangeRows(predictor.calibration());
  }

  /** Takes the name of the row's level in each category. The label may be empty. */
  public Row next(double[] predictors, IntFunction<String> levels, long number, String label) {
    double[] inputs = unseen.inputs(predictors, levels);
    RowCheck check = predictor.check(inputs);
    strange.watch(inputs, check, number, label);
    double[] values = predictor.predict(inputs);
    negative.watch(values, number, label);
    gaps += Vectors.isFinite(values) ? 0 : 1;
    return new Row(
        values,
        intervals.map(found -> found.halfWidths(values, check)).orElse(new double[0]),
        check);
  }

  public List<String> warnings() {
    List<String> warnings = new ArrayList<>(unseen.warnings());
    warnings.addAll(strange.warnings());
    warnings.addAll(negative.warnings());
    intervals.flatMap(PredictionIntervals::warning).ifPresent(warnings::add);
    if (gaps > 0) {
      warnings.add(
          "The prediction is NA for "
              + Numbers.count(gaps, "row")
              + " with a missing or infinite value, or one that the preprocessing cannot take. A model fitted with --missing MEAN fills gaps.");
    }
    return warnings;
  }
}
