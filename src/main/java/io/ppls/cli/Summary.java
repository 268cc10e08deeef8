package io.ppls.cli;

import io.ppls.result.Result;
import io.ppls.result.ResultDescription;
import io.ppls.result.SummaryTables;
import io.ppls.selection.Assessment;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;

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
    addTable.accept(tables.lambdas());
    List<String> origin = description.originOfErrors();
    if (!origin.isEmpty()) {
      paragraphs.add(String.join("\n", origin) + "\n");
    }
    IntStream.range(0, result.responses().size())
        .forEach(r -> addTable.accept(tables.members(r, MOST_MEMBERS)));
    result.choice().leftOut().forEach(note -> paragraphs.add(note + "\n"));
    addTable.accept(tables.test());
    return String.join("\n", paragraphs);
  }
}
