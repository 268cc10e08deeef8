package io.ppls.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.ppls.error.FitWarning;
import io.ppls.evaluation.Evaluation;
import io.ppls.records.ResultWriter;
import io.ppls.report.Report;
import io.ppls.result.Result;
import io.ppls.result.SummaryTables;
import io.ppls.wire.AtomicFile;
import io.ppls.wire.PlainJson;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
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
      description = "Write the model's report, with this test first.")
  private @Nullable Path page;

  @Mixin private final TestFlags test = new TestFlags();

  EvaluateCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    if (page != null) {
      UserFiles.requireWritable(page, test.files());
    }
    Evaluation evaluation = test.evaluate(terminal);
    Result tested = evaluation.addedToResult();
    List<FitWarning> warnings = evaluation.warnings();
    if (page != null) {
      AtomicFile.write(page, Report.html(tested).getBytes(UTF_8));
    }
    if (json) {
      PlainJson.write(
          new TreeMap<>(
              Map.of(
                  "responses",
                  ResultWriter.testFigures(tested.test().orElseThrow()),
                  "warnings",
                  ResultWriter.warnings(warnings))),
          terminal.out());
      terminal.out().println();
    } else {
      terminal.out().print(TextTable.of(new SummaryTables(tested).test()));
    }
    terminal.out().flush();
    terminal.warn(warnings);
    return Exit.DONE;
  }
}
