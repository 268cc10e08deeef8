package io.ppls.evaluation;

import static io.ppls.error.ErrorCode.TOO_FEW_ROWS;
import static io.ppls.error.Names.quote;
import static io.ppls.error.Numbers.brief;

import io.ppls.data.RowSample;
import io.ppls.data.Weights;
import io.ppls.diagnostics.PredictionErrors;
import io.ppls.error.FitWarning;
import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.prediction.PredictionIntervals;
import io.ppls.result.Result;
import io.ppls.result.TestOutcome;
import io.ppls.result.TrainingRows;
import io.ppls.selection.Assessment;
import io.ppls.selection.Confidence;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.statistics.distribution.FDistribution;

/** A model's figures on a test set, and what they say of its validation. */
public record Evaluation(TestSet set) {
  /** The codes of the warnings that it gives. */
  private static final Set<String> CODES =
      Set.of("TEST_ROWS", "TEST_ERROR_HIGH", "TEST_BIAS", "TEST_ROWS_SEEN");

  private static final double LEVEL = 0.9;
  private static final double SIGNIFICANT = 0.05;

  /** A smaller excess over the validation's error is no news, however sure it is. */
  private static final double WELL_ABOVE = 1.25;

  private static final int MOST_POINTS = 2000;
  private static final int MOST_VALUES = 10_000;

  /** Gives the figures of each response that has a usable row. */
  private List<TestOutcome.OfResponse> figures() {
    Optional<PredictionIntervals> intervals =
        PredictionIntervals.ifPossible(set.result().calibration(), LEVEL);
    return IntStream.range(0, set.responses().size())
        .filter(r -> !set.usable(r).isEmpty())
        .mapToObj(r -> figures(r, intervals))
        .toList();
  }

  /** Throws a JobException if no response has a usable row. */
  public Evaluation requireRows() {
    if (IntStream.range(0, set.responses().size()).allMatch(r -> set.usable(r).isEmpty())) {
      throw new JobException(
          TOO_FEW_ROWS,
          "No row has both a prediction and a value of %s. Add those values, or give them with --reference.",
          Names.some(set.responses()));
    }
    return this;
  }

  public List<FitWarning> warnings() {
    List<FitWarning> warnings = new ArrayList<>();
    set.warnings().forEach(message -> warnings.add(new FitWarning("TEST_ROWS", message)));
    int rows = set.rows().size();
    for (int r = 0; r < set.responses().size(); r++) {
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
    long seen = trainingRows();
    FitWarning.when(
            seen > 0,
            "TEST_ROWS_SEEN",
            "%d of the %d test rows look like training rows, so the figures flatter the model. Test it on other samples.",
            seen,
            rows)
        .ifPresent(warnings::add);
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
    return new TestOutcome(figures(), Optional.of(points()));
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
    // An error this small beside the values is rounding, and so is the validation's then.
    double rounding =
        1e-9
            * Math.sqrt(
                weights.mean(TestSet.values(rows, row -> Math.pow(row.predicted()[response], 2))));
    double trainingSize =
        set.result()
            .assessment()
            .flatMap(Assessment::confidence)
            .map(Confidence::effectiveSize)
            .orElse((double) set.result().origin().provenance().getRows());
    double byChance =
        FDistribution.of(errors.effectiveSize(), Math.max(1, trainingSize))
            .inverseSurvivalProbability(SIGNIFICANT);
    boolean isWorse =
        errors.rmsep() > rounding
            && errors.rmsep() > Math.max(WELL_ABOVE, Math.sqrt(byChance)) * promised;
    return new TestOutcome.OfResponse(
        set.responses().get(response), errors, coverage, promised, isWorse);
  }

  /** How many rows have the very responses and predictions of a sampled training row. */
  private long trainingRows() {
    Optional<TrainingRows> known = set.result().trainingRows();
    if (known.isEmpty() || set.result().calibration().correction().isPresent()) {
      return 0;
    }
    return IntStream.range(0, known.get().fitted().length)
        .filter(r -> !set.usable(r).isEmpty())
        .limit(1)
        .mapToLong(r -> trainingRows(known.get(), r))
        .sum();
  }

  private long trainingRows(TrainingRows known, int response) {
    double[] fitted = known.fitted()[response];
    double rounding = 1e-6 * Math.sqrt(Vectors.variance(fitted));
    Map<Double, List<Integer>> byObserved =
        IntStream.range(0, fitted.length)
            .boxed()
            .collect(Collectors.groupingBy(i -> known.observed()[response][i]));
    return set.usable(response).stream()
        .filter(
            row ->
                byObserved.getOrDefault(row.sample().observed()[response], List.of()).stream()
                    .anyMatch(i -> Math.abs(fitted[i] - row.predicted()[response]) < rounding))
        .count();
  }

  private TestOutcome.Points points() {
    int responses = set.responses().size();
    int[] sample =
        RowSample.among(set.rows().size(), Math.min(MOST_POINTS, MOST_VALUES / responses));
    List<TestSet.Row> rows = Arrays.stream(sample).mapToObj(set.rows()::get).toList();
    return new TestOutcome.Points(
        rows.stream()
            .map(TestSet.Row::sample)
            .map(row -> row.label().isEmpty() ? "row " + row.number() : Names.shorten(row.label()))
            .toList(),
        Matrices.of(responses, r -> TestSet.values(rows, row -> row.sample().observed()[r])),
        Matrices.of(responses, r -> TestSet.values(rows, row -> row.predicted()[r])));
  }
}
