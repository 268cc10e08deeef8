package io.ppls.cli;

import io.ppls.result.Result;
import io.ppls.result.ResultDescription;
import io.ppls.result.SummaryTables;
import io.ppls.selection.Assessment;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** A successful result in a few lines. */
final class Summary {
  private static final int MOST_MEMBERS = 8;

  private Summary() {}

  static String of(Result result) {
    ResultDescription description = new ResultDescription(result);
    SummaryTables tables = new SummaryTables(result);
    Optional<Assessment> assessment = result.assessment();
    List<String> paragraphs = new ArrayList<>();
    paragraphs.add(
        String.format(
                "%s: %s, %s\n", description.method(), description.data(), description.validation())
            + description.columns().map(columns -> columns + "\n").orElse("")
            + (assessment.isEmpty() ? "Fitted with " : "Selected ")
            + description.choice()
            + " ("
            + result.origin().effort()
            + ")\n");
    Consumer<List<List<String>>> addTable =
        table -> {
          if (!table.isEmpty()) {
            paragraphs.add(TextTable.of(table));
          }
        };
    addTable.accept(tables.errors());
    addTable.accept(tables.confusion());
    addTable.accept(tables.lambdas());
    List<String> origin = description.originOfErrors();
    if (!origin.isEmpty()) {
      paragraphs.add(String.join("\n", origin) + "\n");
    }
    tables.members(MOST_MEMBERS).forEach(addTable);
    result.choice().leftOut().forEach(note -> paragraphs.add(note + "\n"));
    addTable.accept(tables.test());
    addTable.accept(tables.testConfusion());
    return String.join("\n", paragraphs);
  }
}
