package io.ppls.cli;

import static io.ppls.error.Numbers.brief;
import static java.util.Objects.requireNonNull;

import io.ppls.avro.FitResult;
import io.ppls.avro.Validation;
import io.ppls.result.Description;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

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
    description.columns().ifPresent(columns -> text.append(columns).append('\n'));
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
    if (result.getAssessment() != null) {
      text.append(AutoSummary.of(description, result.getAssessment()));
    } else if (validation != null) {
      text.append('\n').append(TextTable.of(errors(description)));
      if (validation.getLambdas().size() > 1) {
        text.append('\n').append(TextTable.of(bestPerLambda(result, validation)));
      }
      if (validation.getLambdas().size() * validation.getScore().get(0).size() > 1) {
        text.append(
            "\nThese errors chose the model, so expect slightly larger ones on new data.\n");
      }
    }
    if (!description.test().isEmpty()) {
      text.append('\n').append(TextTable.of(description.test()));
    }
    return text.toString();
  }

  private static List<List<String>> errors(Description description) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("response", "RMSECV", "Q2", "bias", "RMSE of the mean"));
    description
        .errors()
        .forEach(of -> rows.add(List.of(of.name(), of.rmse(), of.q2(), of.bias(), of.baseline())));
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
