package io.ppls.evaluation;

import static io.ppls.error.ErrorCode.TOO_FEW_ROWS;
import static io.ppls.error.Names.quote;
import static io.ppls.error.Numbers.brief;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.Diagnostics;
import io.ppls.avro.FitResult;
import io.ppls.avro.Selected;
import io.ppls.avro.TestFigures;
import io.ppls.avro.TestPoints;
import io.ppls.avro.Warning;
import io.ppls.data.Weights;
import io.ppls.diagnostics.PredictionErrors;
import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Ranges;
import io.ppls.linalg.Vectors;
import io.ppls.prediction.PredictionIntervals;
import io.ppls.spec.Doubles;
import io.ppls.spec.Records;
import io.ppls.spec.Warnings;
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
public record Evaluation(FitResult result, TestSet set) {
  /** The codes of the warnings that it gives. */
  private static final Set<String> CODES =
      Set.of("TEST_ROWS", "TEST_ERROR_HIGH", "TEST_BIAS", "TEST_ROWS_SEEN");

  private static final double LEVEL = 0.9;
  private static final double SIGNIFICANT = 0.05;

  /** A smaller excess over the validation's error is no news, however sure it is. */
  private static final double WELL_ABOVE = 1.25;

  private static final int MOST_POINTS = 2000;
  private static final int MOST_VALUES = 10_000;

  /** Of each response that has a usable row. */
  public List<TestFigures> figures() {
    Optional<PredictionIntervals> intervals =
        PredictionIntervals.ifPossible(set.calibration(), LEVEL);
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

  public List<Warning> warnings() {
    List<Warning> warnings = new ArrayList<>();
    set.warnings().forEach(message -> warnings.add(new Warning("TEST_ROWS", message)));
    int rows = set.rows().size();
    for (int r = 0; r < set.responses().size(); r++) {
      int usable = set.usable(r).size();
      Warnings.when(
              usable < rows,
              "TEST_ROWS",
              "%d of %d test rows lack a value that the test of %s needs, and were skipped.",
              rows - usable,
              rows,
              quote(set.responses().get(r)))
          .ifPresent(warnings::add);
    }
    long seen = trainingRows();
    Warnings.when(
            seen > 0,
            "TEST_ROWS_SEEN",
            "%d of the %d test rows look like training rows, so the figures flatter the model. Test it on other samples.",
            seen,
            rows)
        .ifPresent(warnings::add);
    for (TestFigures of : figures()) {
      Warnings.when(
              of.getWorseThanValidation(),
              "TEST_ERROR_HIGH",
              "The test error of %s (%s) is well above what validation promised (%s). Expect the larger one on samples like these, and add some of them to the fit.",
              quote(of.getName()),
              brief(of.getRmsep(), 3),
              brief(requireNonNullElse(of.getValidationRmse(), 0.0), 3))
          .ifPresent(warnings::add);
      Warnings.when(
              of.getBiasP() != null && of.getBiasP() < SIGNIFICANT,
              "TEST_BIAS",
              "On the test rows %s is predicted too %s, by %s on average, which is significant. 'ppls correct' can take that out.",
              quote(of.getName()),
              of.getBias() > 0 ? "high" : "low",
              brief(Math.abs(of.getBias()), 2))
          .ifPresent(warnings::add);
    }
    return warnings;
  }

  /** A copy of the result with this test in the place of any other. */
  public FitResult addedToResult() {
    FitResult tested = withoutTest(result);
    tested.setTest(figures());
    tested.setTestPoints(points());
    tested.setWarnings(Stream.concat(tested.getWarnings().stream(), warnings().stream()).toList());
    return tested;
  }

  static FitResult withoutTest(FitResult result) {
    FitResult copy = Records.copy(result);
    copy.setTest(null);
    copy.setTestPoints(null);
    copy.setWarnings(
        result.getWarnings().stream()
            .filter(warning -> !CODES.contains(warning.getCode()))
            .toList());
    return copy;
  }

  private TestFigures figures(int response, Optional<PredictionIntervals> intervals) {
    List<TestSet.Row> rows = set.usable(response);
    PredictionErrors errors = TestSet.errors(rows, response);
    Weights weights = TestSet.weights(rows);
    TestFigures figures = new TestFigures();
    figures.setName(set.responses().get(response));
    figures.setN(errors.rows());
    figures.setRmsep(errors.rmsep());
    figures.setBias(errors.bias());
    figures.setSep(Doubles.finite(errors.sep()));
    figures.setSlope(Doubles.finite(errors.slope()));
    figures.setIntercept(Doubles.finite(errors.intercept()));
    figures.setR2(Doubles.finite(errors.r2()));
    figures.setRpd(Doubles.finite(errors.rpd()));
    figures.setBiasP(Doubles.finite(errors.biasP()));
    intervals.ifPresent(
        found ->
            figures.setCoverage(
                weights.mean(
                    TestSet.values(
                        rows,
                        row ->
                            Math.abs(row.error(response)) <= found.halfWidths(row.check())[response]
                                ? 1
                                : 0))));
    Selected selected = result.getSelected();
    if (selected != null
        && response < selected.getRmse().size()
        && result.getProvenance() != null) {
      double promised = selected.getRmse().get(response);
      // Errors this small beside the values are rounding, on both sides.
      boolean exact =
          errors.rmsep()
              <= 1e-9
                  * Math.sqrt(
                      weights.mean(
                          TestSet.values(rows, row -> Math.pow(row.predicted()[response], 2))));
      double chance =
          FDistribution.of(rows.size(), Math.max(1, result.getProvenance().getRows()))
              .inverseSurvivalProbability(SIGNIFICANT);
      figures.setValidationRmse(promised);
      figures.setWorseThanValidation(
          !exact && errors.rmsep() > Math.max(WELL_ABOVE, Math.sqrt(chance)) * promised);
    }
    return figures;
  }

  /** How many rows have the very responses and predictions of a sampled training row. */
  private long trainingRows() {
    Diagnostics known = result.getDiagnostics();
    if (known == null
        || known.getObserved().isEmpty()
        || known.getFitted().isEmpty()
        || requireNonNull(result.getModel()).getCorrection() != null) {
      return 0;
    }
    return IntStream.range(0, known.getObserved().size())
        .filter(r -> !set.usable(r).isEmpty())
        .limit(1)
        .mapToLong(r -> trainingRows(known, r))
        .sum();
  }

  private long trainingRows(Diagnostics known, int response) {
    List<Double> fitted = known.getFitted().get(response);
    double rounding = 1e-6 * Math.sqrt(Vectors.variance(Doubles.array(fitted)));
    Map<Double, List<Integer>> byObserved =
        IntStream.range(0, fitted.size())
            .boxed()
            .collect(Collectors.groupingBy(known.getObserved().get(response)::get));
    return set.usable(response).stream()
        .filter(
            row ->
                byObserved.getOrDefault(row.sample().observed()[response], List.of()).stream()
                    .anyMatch(i -> Math.abs(fitted.get(i) - row.predicted()[response]) < rounding))
        .count();
  }

  private TestPoints points() {
    int responses = set.responses().size();
    int[] sample =
        Ranges.evenlySpaced(set.rows().size(), Math.min(MOST_POINTS, MOST_VALUES / responses));
    List<TestSet.Row> rows = Arrays.stream(sample).mapToObj(set.rows()::get).toList();
    return new TestPoints(
        rows.stream()
            .map(TestSet.Row::sample)
            .map(row -> row.label().isEmpty() ? "row " + row.number() : Names.shorten(row.label()))
            .toList(),
        Doubles.lists(
            Matrices.of(responses, r -> TestSet.values(rows, row -> row.sample().observed()[r]))),
        Doubles.lists(
            Matrices.of(responses, r -> TestSet.values(rows, row -> row.predicted()[r]))));
  }
}
