package io.ppls.cli;

import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.error.UsageException;
import io.ppls.pool.Supervisor;
import io.ppls.source.LoadedData;
import io.ppls.spec.Limits;
import io.ppls.spec.TransferScans;
import io.ppls.table.Table;
import io.ppls.table.file.TableSource;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that move a calibration to a second instrument. */
final class TransferFlags {
  @Option(
      names = "--transfer-from",
      paramLabel = "FILE",
      description =
          "Scans of three or more standards on DATA's instrument. They need no responses.")
  private @Nullable String from;

  @Option(
      names = "--transfer-to",
      paramLabel = "FILE",
      description = "The same standards on another instrument. The model will be for that one.")
  private @Nullable String to;

  /** The files that are read, which no output may overwrite. */
  Stream<String> files() {
    return Stream.of(from, to).filter(Objects::nonNull);
  }

  /** The flags as they were given, word by word. */
  List<String> words() {
    return from == null || to == null
        ? List.of()
        : List.of("--transfer-from", from, "--transfer-to", to);
  }

  /**
   * Reads the standards, if there are any, with those of the data's format flags that they share.
   */
  LoadedData addedTo(LoadedData data, FormatFlags format, Terminal terminal) throws IOException {
    if (from == null && to == null) {
      return data;
    }
    if (from == null || to == null) {
      throw new UsageException(
          "A transfer needs the standards' scans on both instruments. Give both --transfer-from and --transfer-to.");
    }
    return data.transferred(read(from, format, terminal), read(to, format, terminal));
  }

  /** The standards alone, which travel in the job even if the workers read its data. */
  Optional<TransferScans> scans(FormatFlags format, Terminal terminal) throws IOException {
    return addedTo(
            new LoadedData(LoadedData.ofScans(), new Table(List.of(), new double[0][]), List.of()),
            format,
            terminal)
        .transfer();
  }

  private static LoadedData read(String file, FormatFlags format, Terminal terminal)
      throws IOException {
    try (TableSource source = format.openBeside(file, terminal)) {
      return LoadedData.read(source, LoadedData.ofScans(), Limits.NONE, Supervisor.withWholeHeap());
    } catch (JobException fault) {
      throw new JobException(
          fault.code(), "In %s: %s", Names.quote(file), String.valueOf(fault.getMessage()));
    }
  }
}
