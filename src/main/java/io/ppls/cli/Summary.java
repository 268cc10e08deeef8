package io.ppls.cli;

import static io.ppls.error.Numbers.brief;
import static java.util.Objects.requireNonNull;

import io.ppls.avro.Assessment;
import io.ppls.avro.FitResult;
import io.ppls.avro.Validation;
import io.ppls.error.Numbers;
import io.ppls.result.ResultDescription;
import io.ppls.result.SummaryTables;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/** A successful result in a few lines. */
final class Summary {
  private static final int MOST_MEMBERS = 8;

  private Summary() {}

  static String of(FitResult result) {
    ResultDescription description = new ResultDescription(result);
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
          .append(Numbers.count(result.getProvenance().getFits(), "fit"))
          .append(" in ");
      text.append(brief(Math.ceil(result.getTimings().getFitMillis()))).append(" ms)");
    }
    text.append('\n');
    SummaryTables tables = new SummaryTables(result);
    append(tables.errors(), text);
    Validation validation = result.getValidation();
    Assessment assessment = result.getAssessment();
    if (assessment != null) {
      if (validation != null) {
        text.append(
            "\nThese errors are from outer folds, whose rows took no part in any choice.\n");
      }
      IntStream.range(0, requireNonNull(result.getModel()).getResponses().size())
          .forEach(r -> append(tables.members(r, MOST_MEMBERS), text));
      assessment.getLeftOut().forEach(note -> text.append('\n').append(note).append('\n'));
    } else if (validation != null) {
      if (validation.getLambdas().size() > 1) {
        append(bestPerLambda(result, validation), text);
      }
      if (validation.getLambdas().size() * validation.getScore().get(0).size() > 1) {
        text.append(
            "\nThese errors chose the model, so expect slightly larger ones on new data.\n");
      }
    }
    append(tables.test(), text);
    return text.toString();
  }

  private static void append(List<List<String>> table, StringBuilder text) {
    if (!table.isEmpty()) {
      text.append('\n').append(TextTable.of(table));
    }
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
