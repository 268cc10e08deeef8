package io.ppls.cli;

import static io.ppls.error.Numbers.brief;
import static java.util.Objects.requireNonNull;

import io.ppls.avro.FitResult;
import io.ppls.avro.Selected;
import io.ppls.avro.Validation;
import io.ppls.result.Description;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;

/** A successful result in a few lines. */
final class Summary {
  private Summary() {}

  static String of(FitResult result) {
    Description description = new Description(result);
    StringBuilder text = new StringBuilder();
    text.append(description.method())
        .append(": ")
        .append(description.data())
        .append(", ")
        .append(description.validation())
        .append('\n');
    text.append(result.getValidation() == null ? "Fitted with " : "Selected ")
        .append(description.choice());
    if (result.getTimings() != null && result.getProvenance() != null) {
      text.append(" (")
          .append(Description.count(result.getProvenance().getFits(), "fit"))
          .append(" in ");
      text.append(brief(Math.ceil(result.getTimings().getFitMillis()))).append(" ms)");
    }
    text.append('\n');
    Validation validation = result.getValidation();
    if (validation != null) {
      text.append('\n').append(TextTable.of(errors(result, validation)));
      if (validation.getLambdas().size() > 1) {
        text.append('\n').append(TextTable.of(bestPerLambda(result, validation)));
      }
      if (validation.getLambdas().size() * validation.getScore().get(0).size() > 1) {
        text.append(
            "\nThese errors chose the model, so expect slightly larger ones on new data.\n");
      }
    }
    return text.toString();
  }

  private static List<List<String>> errors(FitResult result, Validation validation) {
    List<String> responses = requireNonNull(result.getModel()).getResponses();
    Selected selected = requireNonNull(result.getSelected());
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("response", "RMSECV", "Q2", "bias", "RMSE of the mean"));
    for (int r = 0; r < responses.size(); r++) {
      rows.add(
          List.of(
              responses.get(r),
              brief(selected.getRmse().get(r)),
              String.format(Locale.ROOT, "%.4f", selected.getQ2().get(r)),
              brief(selected.getBias().get(r), 2),
              brief(Math.sqrt(validation.getBaselineMse().get(r)))));
    }
    return rows;
  }

  private static List<List<String>> bestPerLambda(FitResult result, Validation validation) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("lambda", "best components", "error / var(y)", ""));
    for (int l = 0; l < validation.getLambdas().size(); l++) {
      List<Double> scores = validation.getScore().get(l);
      double least = Collections.min(scores);
      double lambda = validation.getLambdas().get(l);
      boolean chosen = lambda == requireNonNull(result.getSelected()).getLambda();
      rows.add(
          List.of(
              brief(lambda),
              Integer.toString(scores.indexOf(least) + 1),
              brief(least),
              chosen ? "selected" : ""));
    }
    return rows;
  }
}
