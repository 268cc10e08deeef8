package io.ppls.prediction;

import static io.ppls.error.ErrorCode.INVALID_MODEL;
import static io.ppls.error.ErrorCode.TOO_FEW_ROWS;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.Diagnostics;
import io.ppls.avro.FitResult;
import io.ppls.avro.Model;
import io.ppls.avro.Projection;
import io.ppls.data.Weights;
import io.ppls.diagnostics.Conformal;
import io.ppls.error.JobException;
import io.ppls.error.Numbers;
import io.ppls.error.UsageException;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.records.ModelReader;
import io.ppls.spec.Doubles;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/**
 * A model's prediction intervals at one level.
 *
 * @param novelty of a row, in the sense that the scores have it
 */
public record PredictionIntervals(
    Conformal conformal, double level, ToDoubleFunction<RowCheck> novelty) {
  /** Throws a JobException if the model cannot give that level. */
  public static PredictionIntervals of(FitResult result, double level) {
    if (!(level > 0 && level < 1)) {
      throw new UsageException(
          "The level of the interval is %s. Use a share between 0 and 1, such as 0.9.",
          Numbers.brief(level));
    }
    PredictionIntervals intervals =
        unchecked(result, level)
            .orElseThrow(
                () ->
                    new JobException(
                        INVALID_MODEL,
                        "Intervals come from held-out rows, and the model has none. Fit it again with folds, or with outer folds for --auto."));
    if (!intervals.conformal.reaches(level)) {
      int rows = intervals.conformal.scores()[0].length;
      throw new JobException(
          TOO_FEW_ROWS,
          "The model has %d held-out rows, enough for a level of %s at most. Ask for that, or fit it to more rows.",
          rows,
          Numbers.brief(Math.floor(1e4 * rows / (rows + 1)) / 1e4));
    }
    return intervals;
  }

  public static Optional<PredictionIntervals> ifPossible(FitResult result, double level) {
    return unchecked(result, level).filter(intervals -> intervals.conformal.reaches(level));
  }

  /** [response]. */
  public double[] halfWidths(RowCheck check) {
    return conformal.halfWidths(level, known(novelty.applyAsDouble(check)));
  }

  /** A model without a domain has intervals of one width. */
  public static double known(double novelty) {
    return Double.isNaN(novelty) ? 0 : novelty;
  }

  /** [response][sampled row]: predicted less observed. */
  public static double[][] errors(List<List<Double>> predicted, List<List<Double>> observed) {
    double[][] errors = Matrices.copy(Doubles.arrays(predicted));
    Matrices.addScaled(-1, Doubles.arrays(observed), errors);
    return errors;
  }

  private static Optional<PredictionIntervals> unchecked(FitResult result, double level) {
    Model model = requireNonNull(result.getModel());
    if (model.getIntervals() == null) {
      return fromDiagnostics(result, level);
    }
    List<List<Double>> scores = model.getIntervals().getScores();
    ModelReader.require(!scores.isEmpty() && !scores.get(0).isEmpty(), "intervals");
    return Optional.of(
        new PredictionIntervals(
            new Conformal(
                ModelReader.matrix(
                    scores, model.getResponses().size(), scores.get(0).size(), "intervals")),
            level,
            RowCheck::novelty));
  }

  /**
   * Format 1 has held-out errors, and T2. Its Q is of training rows, so no measure for new ones.
   */
  private static Optional<PredictionIntervals> fromDiagnostics(FitResult result, double level) {
    Diagnostics rows = result.getDiagnostics();
    Model model = requireNonNull(result.getModel());
    if (rows == null
        || rows.getHeldOut().isEmpty()
        || rows.getRows().isEmpty()
        || model.getCorrection() != null) {
      return Optional.empty();
    }
    int count = rows.getRows().size();
    Stream.of(rows.getHeldOut(), rows.getObserved())
        .forEach(
            values ->
                ModelReader.matrix(values, model.getResponses().size(), count, "diagnostics"));
    Projection projection = model.getProjection();
    double limit =
        projection == null || model.getKernel() != null || rows.getT2().size() != count
            ? Double.NaN
            : requireNonNullElse(projection.getT2Limit(), Double.NaN);
    double[] novelty =
        Vectors.of(count, i -> Double.isNaN(limit) ? 0 : rows.getT2().get(i) / limit);
    return Optional.of(
        new PredictionIntervals(
            Conformal.of(
                errors(rows.getHeldOut(), rows.getObserved()), novelty, Weights.equal(count)),
            level,
            check -> check.t2().value() / limit));
  }
}
