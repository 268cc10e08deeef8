package io.ppls.records;

import static io.ppls.spec.Doubles.finite;
import static io.ppls.spec.Doubles.list;
import static io.ppls.spec.Doubles.lists;

import io.ppls.avro.Candidate;
import io.ppls.avro.ClassFigures;
import io.ppls.avro.Diagnostics;
import io.ppls.avro.FitResult;
import io.ppls.avro.Selected;
import io.ppls.avro.Status;
import io.ppls.avro.TestFigures;
import io.ppls.avro.TestPoints;
import io.ppls.avro.Validation;
import io.ppls.avro.Warning;
import io.ppls.diagnostics.ComponentFigures;
import io.ppls.diagnostics.PredictionErrors;
import io.ppls.error.FitWarning;
import io.ppls.learner.Choice;
import io.ppls.result.Origin;
import io.ppls.result.Result;
import io.ppls.result.Suspects;
import io.ppls.result.TestOutcome;
import io.ppls.result.TrainingFigures;
import io.ppls.result.TrainingRows;
import io.ppls.selection.Assessment;
import io.ppls.selection.ClassErrors;
import io.ppls.selection.Confidence;
import io.ppls.selection.ErrorGrid;
import io.ppls.selection.RmseInterval;
import io.ppls.spec.Doubles;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Writes a result as its Avro record. */
public final class ResultWriter {
  private ResultWriter() {}

  public static FitResult write(Result result) {
    Origin origin = result.origin();
    Choice choice = result.choice();
    Optional<Assessment> assessment = result.assessment();
    FitResult record = Results.empty(origin.jobId(), Status.SUCCEEDED);
    record.setLabels(origin.labels());
    record.setProvenance(origin.provenance());
    record.setTimings(origin.timings());
    record.setWarnings(warnings(result.warnings()));
    record.setModel(CalibrationRecords.write(result.calibration()));
    record.setValidation(assessment.map(ResultWriter::validation).orElse(null));
    record.setSelected(selected(choice, assessment));
    if (choice.isBlend()) {
      record.setAssessment(
          new io.ppls.avro.Assessment(
              assessment.map(Assessment::folds).orElse(0),
              listOf(assessment.map(Assessment::plainRmse)),
              choice.candidates().stream().map(ResultWriter::candidate).toList(),
              choice.leftOut(),
              assessment
                  .map(Assessment::outerRepeats)
                  .filter(repeats -> repeats > 1)
                  .orElse(null)));
    }
    record.setDiagnostics(result.training().map(ResultWriter::diagnostics).orElse(null));
    record.setSuspects(result.suspects().rows().isEmpty() ? null : suspects(result.suspects()));
    record.setTest(result.test().map(ResultWriter::testFigures).orElse(null));
    Function<ClassErrors, ClassFigures> figures =
        errors -> ClassRecords.write(errors, result.calibration().variables());
    record.setClasses(assessment.flatMap(Assessment::classes).map(figures).orElse(null));
    record.setTestClasses(result.test().flatMap(TestOutcome::classes).map(figures).orElse(null));
    record.setTestPoints(
        result
            .test()
            .flatMap(TestOutcome::points)
            .map(
                points ->
                    new TestPoints(
                        points.labels(),
                        lists(points.observed()),
                        lists(points.predicted()),
                        unlessEmpty(list(points.novelty()))))
            .orElse(null));
    return record;
  }

  public static List<Warning> warnings(List<FitWarning> warnings) {
    return warnings.stream()
        .map(warning -> new Warning(warning.code(), warning.message()))
        .toList();
  }

  public static List<TestFigures> testFigures(TestOutcome test) {
    return test.responses().stream().map(ResultWriter::testFigures).toList();
  }

  private static TestFigures testFigures(TestOutcome.OfResponse response) {
    PredictionErrors errors = response.errors();
    return new TestFigures(
        response.name(),
        errors.rows(),
        errors.rmsep(),
        errors.bias(),
        finite(errors.sep()),
        finite(errors.slope()),
        finite(errors.intercept()),
        finite(errors.r2()),
        finite(errors.rpd()),
        finite(errors.biasP()),
        finite(response.coverage()),
        finite(response.validationRmse()),
        response.isWorseThanValidation(),
        errors.interval().map(RmseInterval::lower).orElse(null),
        errors.interval().map(RmseInterval::upper).orElse(null),
        finite(errors.effectiveSize()));
  }

  private static Selected selected(Choice choice, Optional<Assessment> assessment) {
    Optional<Confidence> confidence = assessment.flatMap(Assessment::confidence);
    List<RmseInterval> intervals = confidence.map(Confidence::intervals).orElse(List.of());
    return new Selected(
        choice.lambda(),
        choice.components(),
        listOf(assessment.map(Assessment::rmse)),
        listOf(assessment.map(Assessment::q2)),
        listOf(assessment.map(Assessment::bias)),
        unlessEmpty(intervals.stream().map(RmseInterval::lower).toList()),
        unlessEmpty(intervals.stream().map(RmseInterval::upper).toList()),
        confidence.map(Confidence::effectiveSize).orElse(null));
  }

  private static Validation validation(Assessment assessment) {
    ErrorGrid grid = assessment.grid();
    return new Validation(
        list(grid.lambdas()),
        cubes(grid.mse()),
        list(grid.baselineMse()),
        list(grid.variances()),
        lists(grid.scores()),
        lists(grid.standardErrors()),
        assessment.folds());
  }

  private static io.ppls.avro.Suspects suspects(Suspects suspects) {
    return new io.ppls.avro.Suspects(
        suspects.rows().stream()
            .map(
                of ->
                    new io.ppls.avro.Suspect(
                        of.row(),
                        of.label(),
                        of.isSetAside(),
                        list(of.observed()),
                        list(of.predicted()),
                        of.reasons()))
            .toList(),
        list(suspects.rmseWithout()));
  }

  private static Candidate candidate(Choice.Candidate candidate) {
    return new Candidate(
        candidate.name(),
        list(candidate.weights()),
        list(candidate.rmse()),
        list(candidate.lambdas()),
        Arrays.stream(candidate.components()).boxed().toList());
  }

  private static Diagnostics diagnostics(TrainingFigures figures) {
    ComponentFigures components = figures.components();
    TrainingRows rows = figures.rows();
    return new Diagnostics(
        list(components.explainedX()),
        lists(components.explainedY()),
        list(components.vip()),
        Arrays.stream(rows.numbers()).boxed().toList(),
        rows.labels(),
        lists(rows.observed()),
        lists(rows.fitted()),
        lists(rows.heldOut()),
        lists(components.scores()),
        list(components.t2()),
        list(components.q()),
        lists(figures.curves().rug()),
        unlessEmpty(list(rows.weights())),
        unlessEmpty(list(rows.novelty())),
        unlessEmpty(lists(figures.spectra())),
        unlessEmpty(cubes(figures.curves().bands())),
        unlessEmpty(list(components.heldOutT2())),
        unlessEmpty(list(components.heldOutQ())));
  }

  private static List<Double> listOf(Optional<double[]> values) {
    return values.map(Doubles::list).orElse(List.of());
  }

  private static List<List<List<Double>>> cubes(double[][][] values) {
    return Arrays.stream(values).map(Doubles::lists).toList();
  }

  private static <T> @Nullable List<T> unlessEmpty(List<T> values) {
    return values.isEmpty() ? null : values;
  }
}
