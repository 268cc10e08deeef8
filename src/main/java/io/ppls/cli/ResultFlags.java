package io.ppls.cli;

import io.ppls.avro.Failure;
import io.ppls.avro.FitResult;
import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.records.ResultReader;
import io.ppls.records.Results;
import io.ppls.wire.ModelFile;
import io.ppls.wire.PlainJson;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How a command hands over a result. */
final class ResultFlags {
  @Option(names = "--json", description = "Print the whole result as JSON instead of a summary.")
  private boolean json;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "MODEL",
      description = "Save the model, for predict and report.")
  private @Nullable Path model;

  boolean isJson() {
    return json;
  }

  boolean savesModel() {
    return model != null;
  }

  void check(List<String> inputs) throws IOException {
    if (model != null) {
      UserFiles.requireWritable(model, inputs);
    }
  }

  /** A failed job leaves an earlier model file as it is. Returns the exit status. */
  int deliver(FitResult result, Terminal terminal) throws IOException {
    return deliver(result, UnaryOperator.identity(), terminal);
  }

  /** Prints the result as it is, and saves what the function makes of it. */
  int deliver(FitResult result, UnaryOperator<FitResult> forFile, Terminal terminal)
      throws IOException {
    Failure error = result.getError();
    if (error == null && model != null) {
      ModelFile.write(forFile.apply(result), model);
    }
    if (json) {
      PlainJson.write(result, terminal.out());
      terminal.out().println();
    } else if (error == null) {
      terminal.out().print(Summary.of(ResultReader.read(result)));
    }
    terminal.out().flush();
    terminal.warn(ResultReader.warnings(result));
    if (error != null) {
      terminal
          .err()
          .println(
              "Error: "
                  + Names.plain(FlagWords.of(error.getMessage()) + " [" + error.getCode() + "]"));
    }
    return error == null ? Exit.DONE : Exit.FAILED;
  }

  /** Reports input that never became a job. */
  int refuse(String jobId, JobException fault, Terminal terminal) throws IOException {
    deliver(Results.failed(jobId, fault), terminal);
    return Exit.USAGE;
  }
}
