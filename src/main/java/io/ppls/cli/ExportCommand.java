package io.ppls.cli;

import io.ppls.result.CsvExport;
import io.ppls.wire.ModelFile;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** Prints one of a model's tables. */
@Command(description = "Print a table of a saved model as CSV.")
final class ExportCommand implements Callable<Integer> {
  private final Terminal terminal;

  @Parameters(index = "0", paramLabel = "MODEL", description = "A file saved with -o.")
  private String model = "";

  @Parameters(
      index = "1",
      paramLabel = "TABLE",
      description = "coefficients, vip, held-out, outliers, grid or members.")
  private String table = "";

  @Mixin private final CsvFlag output = new CsvFlag();

  ExportCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    CsvExport export = new CsvExport(ModelFile.read(UserFiles.existing(model)), table);
    output.write(terminal, List.of(model), out -> out.print(export.csv()));
    export.notes().forEach(terminal::warn);
    return Exit.DONE;
  }
}
