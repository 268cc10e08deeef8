package io.ppls.cli;

import io.ppls.error.Names;
import io.ppls.evaluation.Corrector;
import io.ppls.evaluation.Evaluation;
import io.ppls.evaluation.TestSet;
import io.ppls.records.ResultWriter;
import io.ppls.result.Result;
import io.ppls.result.SummaryTables;
import io.ppls.wire.ModelFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Writes a model with its bias and slope corrected. */
@Command(
    description =
        "Correct a model's bias and slope on rows with known responses, and save that as a new model.")
final class CorrectCommand implements Callable<Integer> {
  private final Terminal terminal;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "NEW_MODEL",
      required = true,
      description = "The model to write.")
  private Path output = Path.of("");

  @Option(
      names = "--bias-only",
      description = "Leave the slope; safer with few rows or a narrow range.")
  private boolean biasOnly;

  @Mixin private final TestFlags test = new TestFlags();

  CorrectCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    UserFiles.requireWritable(output, test.files());
    TestSet set =
        new Evaluation(test.read(terminal, Optional.empty(), Optional.empty()).set())
            .requireRows()
            .set();
    set.interpolation().ifPresent(terminal::warn);
    Corrector.Outcome outcome = new Corrector(set, !biasOnly).corrected();
    Result corrected = outcome.result();
    ModelFile.write(ResultWriter.write(corrected), output);
    terminal.out().print(TextTable.of(new SummaryTables(corrected).correction()));
    terminal
        .out()
        .println(
            "\nWrote " + Names.plain(output.toString()) + ". Test it on other rows than these.");
    terminal.out().flush();
    terminal.warn(outcome.warnings());
    return Exit.DONE;
  }
}
