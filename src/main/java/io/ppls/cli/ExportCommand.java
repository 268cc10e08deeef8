package io.ppls.cli;

import io.ppls.error.Names;
import io.ppls.error.UsageException;
import io.ppls.onnx.OnnxExport;
import io.ppls.result.CsvExport;
import io.ppls.wire.AtomicFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** Prints one of a model's tables, or writes the model as ONNX. */
@Command(description = "Print a table of a saved model as CSV, or write the model as ONNX.")
final class ExportCommand implements Callable<Integer> {
  private final Terminal terminal;

  @Parameters(index = "0", paramLabel = "MODEL", description = "A file saved with -o.")
  private String model = "";

  @Parameters(
      index = "1",
      paramLabel = "TABLE",
      description =
          "coefficients, importance, vip, held-out, outliers, grid or members; or onnx, with -o.")
  private String table = "";

  @Mixin private final CsvFlag output = new CsvFlag();

  ExportCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    if (table.equalsIgnoreCase("onnx")) {
      writeOnnx();
      return Exit.DONE;
    }
    if (!Names.suggestion(table, List.of("onnx")).isEmpty()) {
      throw new UsageException("There is no table %s. Did you mean 'onnx'?", Names.quote(table));
    }
    CsvExport export = new CsvExport(UserFiles.result(model), table);
    output.write(terminal, List.of(model), out -> out.print(export.csv()));
    export.notes().forEach(terminal::warn);
    return Exit.DONE;
  }

  private void writeOnnx() throws IOException {
    Path file =
        output
            .file()
            .orElseThrow(
                () ->
                    new UsageException(
                        "ONNX is a binary format, so it needs a file. Add -o model.onnx."));
    UserFiles.requireWritable(file, List.of(model));
    AtomicFile.write(file, OnnxExport.of(UserFiles.result(model).calibration()));
  }
}
