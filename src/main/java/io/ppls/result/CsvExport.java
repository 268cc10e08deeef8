package io.ppls.result;

import static io.ppls.error.ErrorCode.INVALID_MODEL;
import static io.ppls.error.Names.quote;

import io.ppls.avro.Candidate;
import io.ppls.avro.Diagnostics;
import io.ppls.avro.FitResult;
import io.ppls.avro.Selected;
import io.ppls.avro.Validation;
import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.error.UsageException;
import io.ppls.model.Regression;
import io.ppls.prediction.Calibration;
import io.ppls.records.CalibrationRecords;
import io.ppls.table.CsvOutput;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The tables in a result, as CSV. */
public final class CsvExport {
  /** Their names. */
  public static final List<String> TABLES =
      List.of("coefficients", "vip", "held-out", "outliers", "grid", "members");

  private final FitResult result;
  private final Calibration calibration;
  private final List<String> responses;
  private final List<List<?>> rows = new ArrayList<>();
  private final List<String> notes = new ArrayList<>();

  /** Throws a JobException if the model has no such table. */
  public CsvExport(FitResult result, String table) {
    this.result = result;
    this.calibration = CalibrationRecords.read(result);
    this.responses = calibration.variables().responses();
    switch (table.toLowerCase(Locale.ROOT)) {
      case "coefficients" -> coefficients();
      case "vip" -> vip();
      case "held-out" -> heldOut();
      case "outliers" -> outliers();
      case "grid" -> grid();
      case "members" -> members();
      default ->
          throw new UsageException(
              "There is no table %s.%s Use one of %s.",
              quote(table), Names.suggestion(table, TABLES), String.join(", ", TABLES));
    }
  }

  public String csv() {
    StringWriter text = new StringWriter();
    rows.forEach(new CsvOutput(text)::write);
    return text.toString();
  }

  /** What to know in using it. */
  public List<String> notes() {
    return notes;
  }

  private void coefficients() {
    Regression model =
        calibration
            .model()
            .single()
            .filter(single -> single.features().kernel().isEmpty())
            .orElseThrow(
                () ->
                    lacks(
                        "coefficients",
                        calibration.model().single().isEmpty()
                            ? "its members differ in form. Export its members, or fit with --auto --linear-only --preprocess snv, which gives one vector"
                            : "a kernel weighs training rows, not predictors. Use 'ppls predict', or fit a linear basis"));
    Stream<String> splines =
        IntStream.range(0, model.curves().size())
            .boxed()
            .flatMap(
                j ->
                    IntStream.rangeClosed(1, model.curves().get(j).size())
                        .mapToObj(
                            k -> calibration.variables().predictors().get(j) + "[" + k + "]"));
    List<String> names =
        Stream.concat(
                splines, model.coefficientNames(calibration.variables().predictors()).stream())
            .toList();
    add(List.of(CsvOutput.distinctFrom(responses).apply("predictor")), responses::get);
    add(List.of("(intercept)"), r -> model.linear().intercepts()[r]);
    IntStream.range(0, names.size())
        .forEach(j -> add(List.of(names.get(j)), r -> model.linear().coefficients()[r][j]));
    calibration
        .preprocessing()
        .ifPresent(
            steps ->
                notes.add(
                    "The coefficients apply after the preprocessing: " + steps.inWords() + "."));
    if (!model.curves().isEmpty()) {
      notes.add("The coefficients are those of each predictor's B-splines, on the model's knots.");
    }
  }

  private void vip() {
    List<Double> vip = diagnostics("VIP").getVip();
    if (vip.isEmpty()) {
      throw lacks(
          "VIP",
          "that needs components of the predictors, which blends, kernels and least squares lack. Fit PLS without --auto, for instance with --smooth");
    }
    List<String> inputs = calibration.variables().inputs();
    rows.add(List.of("predictor", "vip"));
    IntStream.range(0, vip.size()).forEach(j -> rows.add(List.of(inputs.get(j), vip.get(j))));
  }

  private void heldOut() {
    Diagnostics known = diagnostics("held-out predictions");
    if (known.getHeldOut().isEmpty()) {
      throw lacks("held-out predictions", "it was not validated. Fit it again with folds");
    }
    rows.add(
        Stream.concat(
                Stream.of("row", "label"),
                responses.stream()
                    .flatMap(name -> Stream.of(name + "_observed", name + "_predicted")))
            .toList());
    for (int i = 0; i < known.getRows().size(); i++) {
      List<Object> cells =
          new ArrayList<>(
              List.of(
                  known.getRows().get(i),
                  known.getRowLabels().isEmpty() ? "" : known.getRowLabels().get(i)));
      for (int r = 0; r < responses.size(); r++) {
        cells.add(known.getObserved().get(r).get(i));
        cells.add(known.getHeldOut().get(r).get(i));
      }
      rows.add(cells);
    }
    new ResultDescription(result).sample().ifPresent(notes::add);
  }

  private void outliers() {
    diagnostics("outliers");
    rows.add(List.of("row", "label", "reasons"));
    Outlier.among(result)
        .forEach(
            outlier ->
                rows.add(
                    List.of(outlier.row(), outlier.label(), String.join("; ", outlier.reasons()))));
    new ResultDescription(result).sample().ifPresent(notes::add);
  }

  private void grid() {
    if (result.getAssessment() != null) {
      candidates(/* all= */ true);
      return;
    }
    Validation grid = result.getValidation();
    Selected selected = result.getSelected();
    if (grid == null || selected == null) {
      throw lacks("grid", "it was not validated. Fit it again with folds");
    }
    add(List.of("lambda", "components", "selected"), r -> responses.get(r) + "_rmse");
    for (int l = 0; l < grid.getLambdas().size(); l++) {
      double lambda = grid.getLambdas().get(l);
      for (int count = 1; count <= grid.getMse().get(l).size(); count++) {
        List<Double> mse = grid.getMse().get(l).get(count - 1);
        add(
            List.of(
                lambda, count, lambda == selected.getLambda() && count == selected.getComponents()),
            r -> Math.sqrt(mse.get(r)));
      }
    }
  }

  private void members() {
    candidates(/* all= */ false);
  }

  private void candidates(boolean all) {
    rows.add(List.of("response", "member", "weight", "rmse", "lambda", "components"));
    ResultDescription description = new ResultDescription(result);
    for (int r = 0; r < responses.size(); r++) {
      for (Candidate of : description.candidates(r, all)) {
        rows.add(
            List.of(
                responses.get(r),
                of.getName(),
                of.getWeights().get(r),
                of.getRmse().get(r),
                of.getLambdas().get(r),
                of.getComponents().get(r)));
      }
    }
  }

  private void add(List<?> first, IntFunction<?> perResponse) {
    rows.add(
        Stream.concat(first.stream(), IntStream.range(0, responses.size()).mapToObj(perResponse))
            .toList());
  }

  private Diagnostics diagnostics(String wanted) {
    return Optional.ofNullable(result.getDiagnostics())
        .orElseThrow(() -> lacks(wanted, "its diagnostics did not fit a message. Use 'ppls fit'"));
  }

  private static JobException lacks(String table, String why) {
    return new JobException(INVALID_MODEL, "This model has no %s: %s.", table, why);
  }
}
