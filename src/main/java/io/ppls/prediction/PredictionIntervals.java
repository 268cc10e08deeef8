package io.ppls.prediction;

import static io.ppls.error.ErrorCode.INVALID_MODEL;
import static io.ppls.error.ErrorCode.TOO_FEW_ROWS;

import io.ppls.diagnostics.Conformal;
import io.ppls.error.FitWarning;
import io.ppls.error.JobException;
import io.ppls.error.Numbers;
import io.ppls.error.UsageException;
import io.ppls.linalg.Vectors;
import java.util.Optional;

/** A model's prediction intervals at one level. */
public record PredictionIntervals(Conformal conformal, double level) {

  /** Throws a JobException if the model cannot give that level. */
  public static PredictionIntervals of(Calibration calibration, double level) {
    calibration
        .variables()
        .requireRegression("An interval", "Its probabilities say how sure it is.");
    if (!(level > 0 && level < 1)) {
      throw new UsageException(
          "The level of the interval is %s. Use a share between 0 and 1, such as 0.9.",
          Numbers.brief(level));
    }
    Conformal conformal =
        calibration
            .intervals()
            .orElseThrow(
                () ->
                    new JobException(
                        INVALID_MODEL,
                        "Intervals come from held-out rows, and the model has none. Fit it again with folds, or with outer folds for --auto."));
    if (!conformal.reaches(level)) {
      int rows = conformal.rows();
      throw new JobException(
          TOO_FEW_ROWS,
          "The model has %d held-out rows, enough for a level of %s at most. Ask for that, or fit it to more rows.",
          rows,
          Numbers.brief(Math.floor(1e4 * rows / (rows + 1)) / 1e4));
    }
    return new PredictionIntervals(conformal, level);
  }

  public static Optional<PredictionIntervals> ifPossible(Calibration calibration, double level) {
    return calibration
        .intervals()
        .filter(conformal -> conformal.reaches(level))
        .map(conformal -> new PredictionIntervals(conformal, level));
  }

  /** Gives one half-width per response. With an unseen level, the interval spans the known ones. */
  public double[] halfWidths(double[] predicted, RowCheck check) {
    double[] widths =
        conformal.halfWidths(
            level,
            switch (conformal.widening()) {
              case NOVELTY -> check.novelty();
              case T2 -> check.t2().value() / check.t2().limit();
              case NONE -> 0;
            },
            predicted);
    if (check.levelSpan().length > 0) {
      Vectors.add(check.levelSpan(), widths);
    }
    return widths;
  }

  Optional<String> warning() {
    return conformal.fewGroups(level).map(FitWarning::message);
  }
}
