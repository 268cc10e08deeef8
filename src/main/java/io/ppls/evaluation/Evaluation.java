package io.ppls.evaluation;

import static io.ppls.error.ErrorCode.TOO_FEW_ROWS;
import static io.ppls.error.Names.quote;
import static io.ppls.error.Numbers.brief;

import io.ppls.data.Weights;
import io.ppls.diagnostics.OutsideRows;
import io.ppls.diagnostics.PredictionErrors;
import io.ppls.error.FitWarning;
import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.linalg.Vectors;
import io.ppls.prediction.PredictionIntervals;
import io.ppls.result.Result;
import io.ppls.result.TestOutcome;
import io.ppls.selection.Assessment;
import io.ppls.selection.Confidence;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.statistics.distribution.FDistribution;

/**
 * A model's figures on a test set, and what they say of its validation.
 *
 * @param isWatched whether the rows are followed in time, for which they need no responses
 */
public record Evaluation(TestSet set, boolean isWatched) {
  /** The codes of the warnings that it gives. */
  private static final Set<String> CODES =
      Set.of("TEST_ROWS", "TEST_ERROR_HIGH", "TEST_BIAS", "TEST_ROWS_SEEN");

  private static final double LEVEL = 0.9;
  private static final double SIGNIFICANT = 0.05;

  /** A smaller excess over the validation's error is no news, however sure it is. */
  static final double WELL_ABOVE = 1.25;

  public Evaluation(TestSet set) {
    this(set, /* isWatched= */ false);
  }

  /** Gives the figures of each response that has a usable row. */
  private List<TestOutcome.OfResponse> figures() {
    Optional<PredictionIntervals> intervals =
        PredictionIntervals.ifPossible(set.result().calibration(), LEVEL);
    return Arrays.stream(set.tested()).mapToObj(r -> figures(r, intervals)).toList();
  }

  /** Throws a JobException if responses are needed, and none has a usable row. */
  public Evaluation requireRows() {
    if (!outcome().hasFigures() && !isWatched) {
      throw new JobException(
          TOO_FEW_ROWS,
          "No row has both a prediction and a value of %s. Add those values, or give them with --reference.",
          Names.some(set.result().calibration().variables().observedColumns()));
    }
    return this;
  }

  public List<FitWarning> warnings() {
    List<FitWarning> warnings = new ArrayList<>();
    set.warnings().forEach(message -> warnings.add(new FitWarning("TEST_ROWS", message)));
    int rows = set.rows().size();
    // Rows without any reference value are only watched for their novelty, so none is skipped.
    int responses =
        (set.tested().length == 0 && isWatched) || set.classes().isPresent()
            ? 0
            : set.responses().size();
    for (int r = 0; r < responses; r++) {
      int usable = set.usable(r).size();
      FitWarning.when(
              usable < rows,
              "TEST_ROWS",
              "%d of %d test rows lack a value that the test of %s needs, and were skipped.",
              rows - usable,
              rows,
              quote(set.responses().get(r)))
          .ifPresent(warnings::add);
    }
    TestClasses.of(set).ifPresent(classes -> warnings.addAll(classes.warnings()));
    warnings.addAll(SeenRows.of(set).warnings());
    for (TestOutcome.OfResponse of : figures()) {
      PredictionErrors errors = of.errors();
      FitWarning.when(
              of.isWorseThanValidation(),
              "TEST_ERROR_HIGH",
              "The test error of %s (%s) is well above what validation promised (%s). Expect the larger one on samples like these, and add some of them to the fit.",
              quote(of.name()),
              brief(errors.rmsep(), 3),
              brief(of.validationRmse(), 3))
          .ifPresent(warnings::add);
      FitWarning.when(
              errors.biasP() < SIGNIFICANT,
              "TEST_BIAS",
              "On the test rows %s is predicted too %s, by %s on average, which is significant. 'ppls correct' can take that out.",
              quote(of.name()),
              errors.bias() > 0 ? "high" : "low",
              brief(Math.abs(errors.bias()), 2))
          .ifPresent(warnings::add);
    }
    return warnings;
  }

  public TestOutcome outcome() {
    return new TestOutcome(
        figures(), TestClasses.of(set).flatMap(TestClasses::errors), Optional.of(set.points()));
  }

  /** Returns the result with this test in the place of any other. */
  public Result addedToResult() {
    Result result = set.result();
    return result.with(
        result.calibration(),
        Optional.of(outcome()),
        Stream.concat(warningsWithoutTest(result), warnings().stream()).toList());
  }

  static Stream<FitWarning> warningsWithoutTest(Result result) {
    return result.warnings().stream().filter(warning -> !CODES.contains(warning.code()));
  }

  private TestOutcome.OfResponse figures(int response, Optional<PredictionIntervals> intervals) {
    List<TestSet.Row> rows = set.usable(response);
    PredictionErrors errors = TestSet.errors(rows, response);
    Weights weights = TestSet.weights(rows);
    // Weights that are not counts would let the precise rows speak for all.
    boolean areCounts = rows.stream().allMatch(row -> row.sample().weight() % 1 == 0);
    double coverage =
        intervals
            .map(
                found ->
                    TestSet.values(
                        rows,
                        row ->
                            Math.abs(row.error(response))
                                    <= found.halfWidths(row.predicted(), row.check())[response]
                                ? 1
                                : 0))
            .map(inside -> areCounts ? weights.mean(inside) : Vectors.mean(inside))
            .orElse(Double.NaN);
    double promised = set.result().expectedRmse(response);

    double byChance =
        FDistribution.of(errors.effectiveSize(), Math.max(1, trainingSize(set.result())))
            .inverseSurvivalProbability(SIGNIFICANT);
    boolean isWorse =
        errors.rmsep() > TestSet.rounding(rows, response)
            && errors.rmsep() > Math.max(WELL_ABOVE, Math.sqrt(byChance)) * promised;
    return new TestOutcome.OfResponse(
        set.responses().get(response), errors, coverage, promised, isWorse);
  }

  /** Whether the model has learned from most of the rows, so that they are no test of it. */
  public boolean hasSeenMostRows() {
    return SeenRows.of(set).areMost();
  }

  public OutsideRows outside() {
    return OutsideRows.of(TestSet.values(set.rows(), row -> row.check().overallNovelty()));
  }

  /** How many independent samples the training rows count as. */
  static double trainingSize(Result result) {
    return result
        .assessment()
        .flatMap(Assessment::confidence)
        .map(Confidence::effectiveSize)
        .orElse((double) result.origin().provenance().getRows());
  }
}
