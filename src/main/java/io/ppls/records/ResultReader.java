package io.ppls.records;

import static io.ppls.spec.Doubles.array;
import static io.ppls.spec.Doubles.arrays;
import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.Diagnostics;
import io.ppls.avro.FitResult;
import io.ppls.avro.Provenance;
import io.ppls.avro.Selected;
import io.ppls.avro.TestFigures;
import io.ppls.avro.TestPoints;
import io.ppls.avro.Validation;
import io.ppls.diagnostics.ComponentFigures;
import io.ppls.diagnostics.CurveFigures;
import io.ppls.diagnostics.PredictionErrors;
import io.ppls.error.FitWarning;
import io.ppls.learner.Choice;
import io.ppls.prediction.Calibration;
import io.ppls.prediction.Variables;
import io.ppls.result.Origin;
import io.ppls.result.Result;
import io.ppls.result.Suspect;
import io.ppls.result.Suspects;
import io.ppls.result.TestOutcome;
import io.ppls.result.TrainingFigures;
import io.ppls.result.TrainingRows;
import io.ppls.selection.Assessment;
import io.ppls.selection.ClassErrors;
import io.ppls.selection.ErrorGrid;
import io.ppls.selection.RmseInterval;
import io.ppls.spec.Doubles;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads a result from its Avro record, in any format. */
public final class ResultReader {
  private ResultReader() {}

  /** Throws a JobException if the record has no model, or a damaged one. */
  public static Result read(FitResult record) {
    Calibration calibration = CalibrationRecords.read(record);
    Variables variables = calibration.variables();
    int responses = variables.responses().size();
    Selected selected =
        requireNonNullElse(
            record.getSelected(), new Selected(0.0, 1, List.of(), List.of(), List.of()));
    Optional<io.ppls.avro.Assessment> blend = Optional.ofNullable(record.getAssessment());
    Origin origin =
        new Origin(
            record.getJobId(),
            record.getLabels(),
            requireNonNullElse(record.getProvenance(), new Provenance()),
            record.getTimings());
    Optional<TrainingFigures> training =
        Optional.ofNullable(record.getDiagnostics()).map(ResultReader::training);
    ConfidenceReader confidence = new ConfidenceReader(origin, calibration.variables().responses());
    return new Result(
        origin,
        calibration,
        blend
            .map(ResultReader::blend)
            .orElse(Choice.ofCell(selected.getLambda(), selected.getComponents())),
        Optional.ofNullable(record.getValidation())
            .map(validation -> assessment(validation, selected, responses))
            .map(found -> blend.map(of -> nested(found, of)).orElse(found))
            .map(
                found ->
                    variables.classes().isPresent()
                        ? found.withClasses(ClassRecords.read(record.getClasses(), variables))
                        : found.with(confidence.ofValidation(selected, training))),
        training,
        Optional.ofNullable(record.getSuspects())
            .map(found -> suspects(found, record.getValidation() == null ? 0 : responses))
            .orElse(Suspects.NONE),
        Optional.ofNullable(record.getTest())
            .map(
                figures ->
                    test(
                        figures,
                        ClassRecords.read(record.getTestClasses(), variables),
                        record.getTestPoints(),
                        confidence)),
        warnings(record));
  }

  public static List<FitWarning> warnings(FitResult record) {
    return record.getWarnings().stream()
        .map(warning -> new FitWarning(warning.getCode(), warning.getMessage()))
        .toList();
  }

  private static Choice blend(io.ppls.avro.Assessment blend) {
    return Choice.ofBlend(
        blend.getCandidates().stream()
            .map(
                of ->
                    new Choice.Candidate(
                        of.getName(),
                        array(of.getWeights()),
                        array(of.getRmse()),
                        array(of.getLambdas()),
                        integers(of.getComponents())))
            .toList(),
        blend.getLeftOut());
  }

  private static Assessment assessment(Validation validation, Selected selected, int responses) {
    Checked.require(selected.getRmse().size() == responses, "validation");
    ErrorGrid grid =
        new ErrorGrid(
            array(validation.getLambdas()),
            cubes(validation.getMse()),
            array(validation.getBaselineMse()),
            array(validation.getVariance()),
            arrays(validation.getScore()),
            arrays(validation.getScoreStandardError()));
    return new Assessment(
        grid,
        validation.getFolds(),
        array(selected.getRmse()),
        array(selected.getQ2()),
        array(selected.getBias()),
        false,
        new double[0],
        1,
        Optional.empty(),
        Optional.empty());
  }

  private static Assessment nested(Assessment found, io.ppls.avro.Assessment blend) {
    return found.asNested(
        array(blend.getPlainRmse()), requireNonNullElse(blend.getOuterRepeats(), 1));
  }

  private static TrainingFigures training(Diagnostics record) {
    return new TrainingFigures(
        new TrainingRows(
            integers(record.getRows()),
            record.getRowLabels(),
            array(orEmpty(record.getWeights())),
            arrays(record.getObserved()),
            arrays(record.getFitted()),
            arrays(record.getHeldOut()),
            array(orEmpty(record.getNovelty()))),
        new ComponentFigures(
            array(record.getExplainedX()),
            arrays(record.getExplainedY()),
            array(record.getVip()),
            arrays(record.getScores()),
            array(record.getT2()),
            array(record.getQ()),
            array(orEmpty(record.getHeldOutT2())),
            array(orEmpty(record.getHeldOutQ()))),
        new CurveFigures(arrays(record.getRug()), cubes(orEmpty(record.getBands()))),
        arrays(orEmpty(record.getSpectra())));
  }

  private static Suspects suspects(io.ppls.avro.Suspects record, int assessed) {
    Checked.require(record.getRmseWithout().size() == assessed, "suspects");
    return new Suspects(
        record.getRows().stream()
            .map(
                of ->
                    new Suspect(
                        of.getRow(),
                        of.getLabel(),
                        of.getSetAside(),
                        array(of.getObserved()),
                        array(of.getPredicted()),
                        of.getReasons()))
            .toList(),
        array(record.getRmseWithout()));
  }

  private static TestOutcome test(
      List<TestFigures> figures,
      Optional<ClassErrors> classes,
      @Nullable TestPoints points,
      ConfidenceReader confidence) {
    return new TestOutcome(
        figures.stream().map(of -> test(of, confidence.ofTest(of, points))).toList(),
        classes,
        Optional.ofNullable(points)
            .map(
                of ->
                    new TestOutcome.Points(
                        of.getLabels(),
                        arrays(of.getObserved()),
                        arrays(of.getPredicted()),
                        array(requireNonNullElse(of.getNovelty(), List.of())))));
  }

  private static TestOutcome.OfResponse test(TestFigures of, Optional<RmseInterval> interval) {
    return new TestOutcome.OfResponse(
        of.getName(),
        new PredictionErrors(
            of.getN(),
            of.getRmsep(),
            of.getBias(),
            orNaN(of.getSep()),
            orNaN(of.getSlope()),
            orNaN(of.getIntercept()),
            orNaN(of.getR2()),
            orNaN(of.getRpd()),
            orNaN(of.getBiasP()),
            orNaN(of.getEffectiveN()),
            interval),
        orNaN(of.getCoverage()),
        orNaN(of.getValidationRmse()),
        of.getWorseThanValidation());
  }

  private static double[][][] cubes(List<List<List<Double>>> values) {
    return values.stream().map(Doubles::arrays).toArray(double[][][]::new);
  }

  private static int[] integers(List<Integer> values) {
    return values.stream().mapToInt(Integer::intValue).toArray();
  }

  private static <T> List<T> orEmpty(@Nullable List<T> values) {
    return requireNonNullElse(values, List.of());
  }

  private static double orNaN(@Nullable Double value) {
    return requireNonNullElse(value, Double.NaN);
  }
}
