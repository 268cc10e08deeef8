package io.ppls.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.ppls.wire.AtomicFile;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where a command's CSV goes. */
final class CsvFlag {
  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      description = "Write the output here, whole or not at all (default: standard output).")
  private @Nullable Path file;

  Optional<Path> file() {
    return Optional.ofNullable(file);
  }

  void write(Terminal terminal, List<String> inputs, Consumer<PrintWriter> content)
      throws IOException {
    if (file == null) {
      content.accept(terminal.out());
      terminal.out().flush();
      return;
    }
    UserFiles.requireWritable(file, inputs);
    AtomicFile.write(
        file,
        stream -> {
          PrintWriter out =
              new PrintWriter(new BufferedWriter(new OutputStreamWriter(stream, UTF_8), 1 << 16));
          content.accept(out);
          if (out.checkError()) {
            throw new IOException("The output could not be written. Check the disk's free space.");
          }
        });
  }
}
