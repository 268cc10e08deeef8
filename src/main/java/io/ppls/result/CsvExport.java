package io.ppls.result;

import static io.ppls.error.ErrorCode.INVALID_MODEL;
import static io.ppls.error.Names.quote;

import io.ppls.data.Classes;
import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.error.UsageException;
import io.ppls.learner.Choice;
import io.ppls.linalg.Matrices;
import io.ppls.model.Regression;
import io.ppls.prediction.Calibration;
import io.ppls.selection.ErrorGrid;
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

  public static final List<String> TABLES =
      List.of("coefficients", "importance", "vip", "held-out", "outliers", "grid", "members");

  private final Result result;
  private final Calibration calibration;
  private final List<String> responses;
  private final List<List<?>> rows = new ArrayList<>();
  private final List<String> notes = new ArrayList<>();

  /** Throws a JobException if the model has no such table. */
  public CsvExport(Result result, String table) {
    this.result = result;
    this.calibration = result.calibration();
    this.responses = calibration.variables().responses();
    switch (table.toLowerCase(Locale.ROOT)) {
      case "coefficients" -> coefficients();
      case "importance" -> importance();
      case "vip" -> vip();
      case "held-out" -> heldOut();
      case "outliers" -> outliers();
      case "grid" -> grid();
      case "members" -> candidates(/* all= */ false);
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

  /** What a user should know before using the table. */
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
                            ? "its members differ in form. Export its importance or its members, or fit with --auto --linear-only --preprocess snv, which gives one vector"
                            : "a kernel weighs training rows, not predictors. Export its importance, or fit a linear basis"));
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
                    "The coefficients apply after the preprocessing: "
                        + steps.inWords()
                        + ". On raw values they give wrong predictions; the ONNX export takes those."));
    if (calibration.variables().classes().isPresent()) {
      notes.add(
          "The coefficients predict each class's indicator, which is 1 for its rows and 0 for the others. They do not give its probability; the ONNX export does.");
    }
    if (!model.curves().isEmpty()) {
      notes.add("The coefficients are those of each predictor's B-splines, on the model's knots.");
    }
  }

  private void importance() {
    Importance importance = Importance.of(result);
    add(
        Stream.of("part", "from", "to").map(CsvOutput.distinctFrom(responses)).toList(),
        responses::get);
    for (int i = 0; i < importance.parts().size(); i++) {
      Importance.Part part = importance.parts().get(i);
      double[] values = importance.values()[i];
      add(List.of(part.name(), part.from(), part.to()), r -> values[r]);
    }
    if (!importance.examples().isFaithful()) {
      notes.add(
          "The model keeps only the ranges of its raw predictors, so the importance is rough.");
    }
  }

  private void vip() {
    double[] vip = training("VIP").components().vip();
    if (vip.length == 0) {
      throw lacks(
          "VIP",
          "that needs components of the predictors, which blends, kernels, transfers and least squares lack. Export its importance, or fit PLS without --auto");
    }
    List<String> inputs = calibration.variables().inputs();
    rows.add(List.of("predictor", "vip"));
    IntStream.range(0, vip.length).forEach(j -> rows.add(List.of(inputs.get(j), vip[j])));
  }

  private void heldOut() {
    TrainingRows known = training("held-out predictions").rows();
    if (known.heldOut().length == 0) {
      throw lacks("held-out predictions", "it was not validated. Fit it again with folds");
    }
    Optional<Classes> classes = calibration.variables().classes();
    List<String> header = new ArrayList<>(List.of("row", "label"));
    calibration
        .variables()
        .observedColumns()
        .forEach(name -> header.addAll(List.of(name + "_observed", name + "_predicted")));
    classes.ifPresent(any -> header.addAll(responses));
    rows.add(header);
    double[][] observed = Matrices.transpose(known.observed());
    double[][] predicted = Matrices.transpose(known.heldOut());
    for (int i = 0; i < known.count(); i++) {
      List<Object> cells = new ArrayList<>(List.of(known.numbers()[i], known.label(i)));
      if (classes.isPresent()) {
        cells.add(classes.get().likeliestLabel(observed[i]));
        cells.add(classes.get().likeliestLabel(predicted[i]));
      }
      for (int r = 0; r < responses.size(); r++) {
        if (classes.isEmpty()) {
          cells.add(observed[i][r]);
        }
        cells.add(predicted[i][r]);
      }
      rows.add(cells);
    }
    new ResultDescription(result).sample().ifPresent(notes::add);
  }

  private void outliers() {
    if (result.suspects().rows().isEmpty()) {
      training("outliers");
      // In formats 1 and 2, only the warning says which rows were set aside.
      result.warnings().stream()
          .filter(warning -> warning.code().equals(Suspects.SET_ASIDE))
          .forEach(warning -> notes.add(warning.message()));
    }
    rows.add(List.of("row", "label", "reasons"));
    Outlier.among(result)
        .forEach(
            outlier ->
                rows.add(
                    List.of(outlier.row(), outlier.label(), String.join("; ", outlier.reasons()))));
    new ResultDescription(result).sample().ifPresent(notes::add);
  }

  private void grid() {
    if (result.choice().isBlend()) {
      candidates(/* all= */ true);
      return;
    }
    ErrorGrid grid =
        result
            .assessment()
            .orElseThrow(() -> lacks("grid", "it was not validated. Fit it again with folds"))
            .grid();
    Choice choice = result.choice();
    add(List.of("lambda", "components", "selected"), r -> responses.get(r) + "_rmse");
    for (int l = 0; l < grid.lambdas().length; l++) {
      double lambda = grid.lambdas()[l];
      for (int count = 1; count <= grid.mse()[l].length; count++) {
        double[] mse = grid.mse()[l][count - 1];
        add(
            List.of(lambda, count, lambda == choice.lambda() && count == choice.components()),
            r -> Math.sqrt(mse[r]));
      }
    }
  }

  private void candidates(boolean all) {
    rows.add(List.of("response", "member", "weight", "rmse", "lambda", "components"));
    ResultDescription description = new ResultDescription(result);
    for (int r = 0; r < responses.size(); r++) {
      for (Choice.Candidate of : description.candidates(r, all)) {
        rows.add(
            List.of(
                responses.get(r),
                of.name(),
                of.weights()[r],
                of.rmse()[r],
                of.lambdas()[r],
                of.components()[r]));
      }
    }
  }

  private void add(List<?> first, IntFunction<?> perResponse) {
    rows.add(
        Stream.concat(first.stream(), IntStream.range(0, responses.size()).mapToObj(perResponse))
            .toList());
  }

  private TrainingFigures training(String wanted) {
    return result
        .training()
        .orElseThrow(() -> lacks(wanted, "its diagnostics did not fit a message. Use 'ppls fit'"));
  }

  private static JobException lacks(String table, String why) {
    return new JobException(INVALID_MODEL, "This model has no %s: %s.", table, why);
  }
}
