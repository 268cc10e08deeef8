package io.ppls.evaluation;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static io.ppls.error.ErrorCode.TOO_FEW_ROWS;
import static io.ppls.error.Names.quote;

import io.ppls.data.Replicates;
import io.ppls.data.Weights;
import io.ppls.diagnostics.Conformal;
import io.ppls.diagnostics.HeldOutErrors;
import io.ppls.diagnostics.LevelSpread;
import io.ppls.diagnostics.PredictionErrors;
import io.ppls.error.FitWarning;
import io.ppls.error.JobException;
import io.ppls.linalg.Vectors;
import io.ppls.prediction.Calibration;
import io.ppls.result.Result;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Moves a model's predictions onto a test set's values, as after a change of instrument.
 *
 * @param withSlope false to take out only the bias
 */
public record Corrector(TestSet set, boolean withSlope) {
  private static final int FEWEST_ROWS = 3;
  private static final int MOST_SCORES = 2000;

  /** One response's line, with the scores of its rows when their group is left out. */
  private record Line(double intercept, double slope, Conformal.Scores scores) {}

  /** Returns a new result. Throws a JobException if a response has too few rows. */
  public Result corrected() {
    List<TestSet.Row> rows =
        IntStream.range(0, set.responses().size())
            .mapToObj(set::usable)
            .min(Comparator.comparingInt(List::size))
            .orElseThrow();
    List<Line> lines = IntStream.range(0, set.responses().size()).mapToObj(this::line).toList();
    Calibration calibration =
        set.result()
            .calibration()
            .corrected(
                new Calibration.Correction(
                    lines.stream().mapToDouble(Line::intercept).toArray(),
                    lines.stream().mapToDouble(Line::slope).toArray(),
                    rows.size()),
                new Conformal(
                    lines.stream()
                        .map(line -> line.scores.thinned(Math.min(MOST_SCORES, rows.size())))
                        .toList(),
                    Conformal.Widening.NOVELTY));

    FitWarning note =
        FitWarning.of(
            "CORRECTED",
            "The model was corrected on %d rows, and its intervals come from those. The validation figures are from before; test it on yet other rows.",
            rows.size());
    Stream<FitWarning> others =
        Evaluation.warningsWithoutTest(set.result())
            .filter(warning -> !warning.code().equals(note.code()));
    return set.result()
        .with(calibration, Optional.empty(), Stream.concat(others, Stream.of(note)).toList());
  }

  private Line line(int response) {
    List<TestSet.Row> rows = set.usable(response);
    String name = quote(set.responses().get(response));
    if (rows.size() < FEWEST_ROWS) {
      throw new JobException(
          TOO_FEW_ROWS,
          "A correction needs %d rows or more with a value of %s, and there are %d. Add some.",
          FEWEST_ROWS,
          name,
          rows.size());
    }
    PredictionErrors errors = TestSet.errors(rows, response);
    double slope = withSlope ? errors.slope() : 1;
    double intercept = withSlope ? errors.intercept() : -errors.bias();
    Weights weights = TestSet.weights(rows);
    double[] predicted = TestSet.values(rows, row -> row.predicted()[response]);
    double[] residuals =
        TestSet.values(
            rows,
            row ->
                intercept + slope * row.predicted()[response] - row.sample().observed()[response]);
    Replicates groups = TestSet.replicates(rows);
    double[] leftOut =
        leftOut(
            residuals,
            predicted,
            groups.count() < FEWEST_ROWS
                ? new Replicates(rows.size(), new int[0], weights)
                : groups);
    if (!(slope > 0) || !Vectors.isFinite(leftOut)) {
      throw new JobException(
          INVALID_DATA,
          "In these rows %s does not rise with its predictions, so no slope can be fitted. Use rows over a wider range, or --bias-only.",
          name);
    }
    double[] novelty = TestSet.values(rows, row -> row.check().novelty());
    HeldOutErrors heldOut =
        new HeldOutErrors(
            leftOut,
            Vectors.of(rows.size(), i -> intercept + slope * predicted[i]),
            novelty,
            weights,
            Weights.equal(rows.size()),
            rows.stream().mapToInt(row -> row.sample().group()).toArray());
    // A few rows cannot show how the errors follow the level, so the fit's spread is kept.
    LevelSpread known =
        set.result()
            .calibration()
            .intervals()
            .map(old -> old.responses().get(response).spread().moved(intercept, slope))
            .orElse(LevelSpread.FLAT);
    return new Line(intercept, slope, known.isFlat() ? heldOut.scores() : heldOut.scores(known));
  }

  /** Turns the residuals of the line through all rows into those of lines without their group. */
  private double[] leftOut(double[] residuals, double[] predicted, Replicates groups) {
    double mean = groups.weights().mean(predicted);
    int count = predicted.length;
    double[] x = Vectors.of(count, i -> predicted[i] - mean);
    double[] share = outside(groups, Vectors.filled(count, 1));
    double[] sumX = outside(groups, x);
    double[] sumE = outside(groups, residuals);
    double[] sumXx = outside(groups, Vectors.of(count, i -> x[i] * x[i]));
    double[] sumXe = outside(groups, Vectors.of(count, i -> x[i] * residuals[i]));
    return Vectors.of(
        count,
        i -> {
          int g = groups.groupOf(i);
          double meanX = sumX[g] / share[g];
          double tilt = withSlope ? (sumXe[g] - meanX * sumE[g]) / (sumXx[g] - meanX * sumX[g]) : 0;
          return residuals[i] - sumE[g] / share[g] - tilt * (x[i] - meanX);
        });
  }

  /** [group]: what all the other groups add to the weighted mean. */
  private static double[] outside(Replicates groups, double[] values) {
    double[] parts = groups.partsOfMean(values);
    double mean = Vectors.sum(parts);
    return Vectors.of(parts.length, g -> mean - parts[g]);
  }
}
