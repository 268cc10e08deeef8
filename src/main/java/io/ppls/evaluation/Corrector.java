package io.ppls.evaluation;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static io.ppls.error.ErrorCode.TOO_FEW_ROWS;
import static io.ppls.error.Names.quote;
import static io.ppls.error.Numbers.brief;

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
import io.ppls.prediction.KnownRows;
import io.ppls.result.Result;
import io.ppls.result.TestOutcome;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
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

  /** Fewer samples leave a slope mostly to chance, and say little of the error that remains. */
  static final int ENOUGH_SAMPLES = 10;

  /** The codes of the warnings that describe only the latest correction. */
  private static final Set<String> CODES = Set.of("CORRECTED", "CONSIDER_TRANSFER");

  /**
   * One response's line, with the scores of its rows when their group is left out.
   *
   * @param rmse of those left-out rows
   * @param samples how many independent ones the rows count as
   */
  private record Line(
      int response,
      double intercept,
      double slope,
      Conformal.Scores scores,
      double rmse,
      double samples) {}

  /** A corrected result, and the warnings that it has gained. */
  public record Outcome(Result result, List<FitWarning> warnings) {}

  /** Throws a JobException if a response has too few rows. */
  public Outcome corrected() {
    set.result()
        .calibration()
        .variables()
        .requireRegression(
            "A correction of bias and slope", "Add the new rows to the data, and fit again.");
    List<TestSet.Row> rows =
        IntStream.range(0, set.responses().size())
            .mapToObj(set::usable)
            .min(Comparator.comparingInt(List::size))
            .orElseThrow();
    CorrectedDomains domains = new CorrectedDomains(set);
    List<Line> lines =
        IntStream.range(0, set.responses().size()).mapToObj(r -> line(r, domains)).toList();
    double[] intercepts = lines.stream().mapToDouble(Line::intercept).toArray();
    double[] slopes = lines.stream().mapToDouble(Line::slope).toArray();
    TestOutcome.Points points = set.points();
    KnownRows fittedTo =
        new KnownRows(points.observed(), points.predicted()).moved(intercepts, slopes);
    Calibration calibration =
        set.result()
            .calibration()
            .corrected(
                new Calibration.Correction(intercepts, slopes, rows.size(), fittedTo),
                domains.domains(),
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
    List<FitWarning> warnings =
        Stream.of(fewSamples(lines), domains.warning(), transfer(lines, domains))
            .flatMap(Optional::stream)
            .toList();
    Set<String> outdated = new HashSet<>(CODES);
    warnings.forEach(warning -> outdated.add(warning.code()));
    if (withSlope) {
      outdated.add("FEW_FOR_SLOPE");
    }
    Stream<FitWarning> others =
        Evaluation.warningsWithoutTest(set.result())
            .filter(warning -> !outdated.contains(warning.code()));
    List<FitWarning> all =
        Stream.concat(others, Stream.concat(Stream.of(note), warnings.stream())).toList();
    return new Outcome(set.result().with(calibration, Optional.empty(), all), warnings);
  }

  private Optional<FitWarning> fewSamples(List<Line> lines) {
    double fewest = lines.stream().mapToDouble(Line::samples).min().orElseThrow();
    return FitWarning.when(
        withSlope && fewest < ENOUGH_SAMPLES,
        "FEW_FOR_SLOPE",
        "The correction's slope rests on only %s samples, so it may be chance and make predictions worse. Use --bias-only, or %d samples or more over the whole range.",
        brief(fewest, 2),
        ENOUGH_SAMPLES);
  }

  /** Names the better remedy for another instrument's scans, unless the line clearly suffices. */
  private Optional<FitWarning> transfer(List<Line> lines, CorrectedDomains domains) {
    if (set.result().calibration().variables().axes().isEmpty()
        || !(domains.haveMoved() || set.interpolation().isPresent())) {
      return Optional.empty();
    }
    Predicate<Line> fallsShort =
        line -> line.rmse > Evaluation.WELL_ABOVE * set.result().expectedRmse(line.response);
    Optional<String> shortfall =
        lines.stream()
            .filter(fallsShort)
            .findFirst()
            .map(
                line ->
                    "Each left out in turn, the rows of the correction still have an error of "
                        + brief(line.rmse, 3)
                        + " in "
                        + quote(set.responses().get(line.response))
                        + ", where validation had "
                        + brief(set.result().expectedRmse(line.response), 3)
                        + ". ");
    boolean isUnknown =
        set.result().assessment().isEmpty()
            || lines.stream().anyMatch(line -> line.samples < ENOUGH_SAMPLES);
    return FitWarning.when(
        shortfall.isPresent() || isUnknown,
        "CONSIDER_TRANSFER",
        "%sIf these scans are from another instrument, a transfer usually does better than a correction: scan ten samples or more on both, and fit with --transfer-from and --transfer-to.",
        shortfall.orElse(""));
  }

  /** Too few groups leave too little to fit to, so then single rows are left out. */
  static Replicates leftOutTogether(List<TestSet.Row> rows, Weights weights) {
    Replicates groups =
        new Replicates(
            rows.size(), rows.stream().mapToInt(row -> row.sample().group()).toArray(), weights);
    return groups.count() < FEWEST_ROWS ? new Replicates(rows.size(), new int[0], weights) : groups;
  }

  private Line line(int response, CorrectedDomains domains) {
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
    double[] leftOut = leftOut(residuals, predicted, leftOutTogether(rows, weights));
    if (!(slope > 0) || !Vectors.isFinite(leftOut)) {
      throw new JobException(
          INVALID_DATA,
          "In these rows %s does not rise with its predictions, so no slope can be fitted. Use rows over a wider range, or --bias-only.",
          name);
    }
    double[] novelty = TestSet.values(rows, domains::novelty);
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
    return new Line(
        response,
        intercept,
        slope,
        known.isFlat() ? heldOut.scores() : heldOut.scores(known),
        Math.sqrt(weights.sumOfSquares(leftOut) / weights.total()),
        errors.effectiveSize());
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
