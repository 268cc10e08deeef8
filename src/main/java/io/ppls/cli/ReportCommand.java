package io.ppls.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.ppls.error.Names;
import io.ppls.report.Report;
import io.ppls.wire.AtomicFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Writes the report on a model. */
@Command(description = "Write one HTML page about a saved model. It works offline.")
final class ReportCommand implements Callable<Integer> {
  private final Terminal terminal;

  @Parameters(paramLabel = "MODEL", description = "A file saved with -o.")
  private String model = "";

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE.html",
      required = true,
      description = "The page to write.")
  private Path page = Path.of("");

  ReportCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    UserFiles.requireWritable(page, List.of(model));
    AtomicFile.write(page, Report.html(FlagWords.in(UserFiles.result(model))).getBytes(UTF_8));
    terminal.err().println("Wrote " + Names.plain(page.toString()));
    return Exit.DONE;
  }
}
