package io.ppls.records;

import static io.ppls.error.ErrorCode.INVALID_MODEL;
import static io.ppls.error.Names.quote;
import static io.ppls.spec.Doubles.list;
import static io.ppls.spec.Doubles.lists;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.CategoryLevels;
import io.ppls.avro.Correction;
import io.ppls.avro.Diagnostics;
import io.ppls.avro.FitResult;
import io.ppls.avro.Model;
import io.ppls.data.Classes;
import io.ppls.design.Indicators;
import io.ppls.diagnostics.Jackknife;
import io.ppls.error.JobException;
import io.ppls.model.Classifier;
import io.ppls.prediction.Calibration;
import io.ppls.prediction.KnownRows;
import io.ppls.prediction.Variables;
import io.ppls.spec.Doubles;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** A calibration, to the {@code model} of a result and back. */
public final class CalibrationRecords {
  private CalibrationRecords() {}

  /** Throws a JobException if the result has no model, or a damaged one. */
  public static Calibration read(FitResult result) {
    Model record = result.getModel();
    if (record == null) {
      String why = result.getError() == null ? "" : " It failed: " + result.getError().getMessage();
      throw new JobException(
          INVALID_MODEL, "Job %s has no model.%s", quote(result.getJobId()), why);
    }
    Variables variables = variables(record, responseMinimums(record, result));
    List<StoredStage> stages = ModelFields.read(record);
    io.ppls.model.Model model =
        StageReader.model(
            stages,
            variables.predictors().size(),
            variables.categories(),
            variables.responses().size());
    if (record.getStages() != null) {
      StoredStage.requireUnderstood(stages, StageWriter.write(model));
    }
    Checked.require(
        variables
            .classes()
            .map(
                classes ->
                    model instanceof Classifier && classes.count() == variables.responses().size())
            .orElse(!(model instanceof Classifier)),
        "classes");
    return new Calibration(
        variables,
        model,
        DomainRecords.read(record, model),
        IntervalRecords.read(record, result.getDiagnostics()),
        Optional.of(record.getStandardErrors())
            .filter(errors -> !errors.isEmpty())
            .map(
                errors ->
                    new Jackknife(
                        Doubles.arrays(errors),
                        Doubles.arrays(record.getTValues()),
                        Doubles.arrays(record.getPValues()))),
        Optional.ofNullable(record.getCorrection())
            .map(line -> correction(line, variables.responses().size())));
  }

  public static Model write(Calibration calibration) {
    Variables variables = calibration.variables();
    Model record = new Model();
    record.setPredictors(variables.predictors());
    record.setResponses(variables.responses());
    record.setCategories(
        variables.categories().isEmpty()
            ? null
            : variables.categories().stream()
                .map(
                    category ->
                        new CategoryLevels(
                            category.name(), category.levels(), list(category.shares())))
                .toList());
    record.setAxes(AxisRecords.write(variables.axes(), variables.predictors()));
    record.setMinimums(list(variables.minimums()));
    record.setMaximums(list(variables.maximums()));
    record.setResponseMinimums(
        variables.responseMinimums().length == 0 ? null : list(variables.responseMinimums()));
    record.setClasses(
        variables
            .classes()
            .map(of -> new CategoryLevels(of.column(), of.labels(), list(of.shares())))
            .orElse(null));
    ModelFields.write(StageWriter.write(calibration.model()), record);
    DomainRecords.write(calibration.domains(), record);
    record.setIntervals(calibration.intervals().map(IntervalRecords::write).orElse(null));
    Jackknife jackknife =
        calibration
            .jackknife()
            .orElse(new Jackknife(new double[0][], new double[0][], new double[0][]));
    record.setStandardErrors(lists(jackknife.standardErrors()));
    record.setTValues(lists(jackknife.tValues()));
    record.setPValues(lists(jackknife.pValues()));
    record.setCorrection(calibration.correction().map(CalibrationRecords::correction).orElse(null));
    return record;
  }

  private static Variables variables(Model record, double[] responseMinimums) {
    List<Indicators> categories =
        requireNonNullElse(record.getCategories(), List.<CategoryLevels>of()).stream()
            .map(CalibrationRecords::indicators)
            .toList();
    int predictors = record.getPredictors().size();
    Checked.require(
        predictors + categories.size() > 0 && !record.getResponses().isEmpty(),
        "predictors and responses");
    return new Variables(
        record.getPredictors(),
        categories,
        record.getResponses(),
        AxisRecords.read(record),
        Checked.vector(record.getMinimums(), predictors, "minimums"),
        Checked.vector(record.getMaximums(), predictors, "maximums"),
        responseMinimums,
        Optional.ofNullable(record.getClasses())
            .map(CalibrationRecords::indicators)
            .map(of -> new Classes(of.name(), of.levels(), of.shares())));
  }

  private static Indicators indicators(CategoryLevels category) {
    Checked.require(!category.getLevels().isEmpty(), "categories");
    return new Indicators(
        category.getName(),
        category.getLevels(),
        Checked.vector(category.getShares(), category.getLevels().size(), "shares"));
  }

  private static Correction correction(Calibration.Correction line) {
    KnownRows rows = line.fittedTo();
    return new Correction(
        list(line.intercepts()),
        list(line.slopes()),
        line.rows(),
        rows.isEmpty() ? null : lists(rows.observed()),
        rows.isEmpty() ? null : lists(rows.predicted()));
  }

  private static KnownRows fittedTo(Correction line, int responses) {
    if (line.getObserved() == null) {
      return KnownRows.NONE;
    }
    double[][] observed = Doubles.arrays(line.getObserved());
    double[][] predicted = Doubles.arrays(requireNonNullElse(line.getPredicted(), List.of()));
    Checked.require(
        observed.length == responses
            && predicted.length == responses
            && IntStream.range(0, responses)
                .allMatch(r -> observed[r].length == predicted[r].length),
        "correction");
    return new KnownRows(observed, predicted);
  }

  private static Calibration.Correction correction(Correction line, int responses) {
    return new Calibration.Correction(
        Checked.vector(line.getIntercepts(), responses, "correction"),
        Checked.vector(line.getSlopes(), responses, "correction"),
        line.getRows(),
        fittedTo(line, responses));
  }

  /**
   * Formats 1 and 2 have no field for them, but their diagnostics hold all rows of a small table.
   */
  private static double[] responseMinimums(Model record, FitResult result) {
    int responses = record.getResponses().size();
    if (record.getResponseMinimums() != null) {
      return Checked.vector(record.getResponseMinimums(), responses, "responseMinimums");
    }
    Diagnostics rows = result.getDiagnostics();
    boolean hasAll =
        rows != null
            && result.getProvenance() != null
            && rows.getRows().size() == result.getProvenance().getRows()
            && rows.getObserved().size() == responses;
    return hasAll
        ? Variables.leastOf(Doubles.arrays(requireNonNull(rows).getObserved()))
        : new double[0];
  }
}
