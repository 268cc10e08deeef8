package io.ppls.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.ppls.error.FitWarning;
import io.ppls.evaluation.Evaluation;
import io.ppls.evaluation.PairedErrors;
import io.ppls.evaluation.Review;
import io.ppls.evaluation.Timeline;
import io.ppls.report.Report;
import io.ppls.result.Result;
import io.ppls.result.SummaryTables;
import io.ppls.wire.AtomicFile;
import io.ppls.wire.PlainJson;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Tests a model on rows with known responses. */
@Command(description = "Test a saved model on rows with known responses.")
final class EvaluateCommand implements Callable<Integer> {
  private final Terminal terminal;

  @Option(names = "--json", description = "Print the figures as JSON.")
  private boolean json;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "PAGE.html",
      description = "Write a page on this test, with the model's report below it.")
  private @Nullable Path page;

  @Mixin private final LimitFlags limits = new LimitFlags();

  @Option(
      names = "--against",
      paramLabel = "OLD_MODEL",
      description =
          "Test this model on the same rows too, and exit with 3 if MODEL is significantly worse.")
  private @Nullable String oldModel;

  @Option(
      names = "--order-by",
      paramLabel = "NAME",
      description =
          "Follow errors and novelty along a column of dates or numbers, and say where a drift begins. Needs no responses.")
  private @Nullable String orderColumn;

  @Mixin private final TestFlags test = new TestFlags();

  EvaluateCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    if (page != null) {
      UserFiles.requireWritable(
          page, Stream.concat(test.files().stream(), Stream.ofNullable(oldModel)).toList());
    }
    Optional<String> order = Optional.ofNullable(orderColumn);
    TestFlags.TestSets sets = test.read(terminal, Optional.ofNullable(oldModel), order);
    Evaluation evaluation = new Evaluation(sets.set(), order.isPresent()).requireRows();
    Result tested = evaluation.addedToResult();

    Review review =
        new Review(
            evaluation,
            limits.onRmsep(tested),
            limits.onAccuracy(tested),
            sets.ofOld().map(old -> PairedErrors.of(sets.set(), old)),
            order.map(column -> Timeline.of(sets.set(), column)));
    List<FitWarning> warnings =
        Stream.concat(evaluation.warnings().stream(), review.furtherWarnings().stream()).toList();
    if (page != null) {
      AtomicFile.write(
          page,
          Report.html(FlagWords.in(tested), review, "Test of " + test.inWords()).getBytes(UTF_8));
    }
    if (json) {
      PlainJson.write(ReviewJson.of(review, tested, warnings), terminal.out());
      terminal.out().println();
    } else {
      terminal
          .out()
          .print(
              Stream.of(
                      new SummaryTables(tested).test(),
                      new SummaryTables(tested).testConfusion(),
                      review.limitsTable(),
                      review.comparisonTable(),
                      review.driftTable())
                  .filter(table -> !table.isEmpty())
                  .map(TextTable::of)
                  .collect(Collectors.joining("\n")));
    }
    terminal.out().flush();
    terminal.warn(warnings);
    review.failures().forEach(failure -> terminal.note("Failed: %s", failure.message()));
    return review.failures().isEmpty() ? Exit.DONE : Exit.TEST_FAILED;
  }
}
