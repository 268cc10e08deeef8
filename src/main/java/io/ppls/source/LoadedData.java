package io.ppls.source;

import io.ppls.avro.FitSpec;
import io.ppls.error.ErrorCode;
import io.ppls.error.FitWarning;
import io.ppls.error.JobException;
import io.ppls.pool.Supervisor;
import io.ppls.spec.ClassChoice;
import io.ppls.spec.Limits;
import io.ppls.spec.TransferScans;
import io.ppls.table.Table;
import io.ppls.table.cells.ReadLimits;
import io.ppls.table.file.ReferenceFile;
import io.ppls.table.file.TableFile;
import io.ppls.table.file.TableReader;
import io.ppls.table.file.TableSource;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A table ready to fit.
 *
 * @param warnings what the reader set aside or assumed
 */
public record LoadedData(
    FitSpec spec, Table table, Optional<TransferScans> transfer, List<FitWarning> warnings) {
  public LoadedData(FitSpec spec, Table table, List<FitWarning> warnings) {
    this(spec, table, Optional.empty(), warnings);
  }

  /** Returns a spec that reads every column of numbers, from a file that needs no responses. */
  public static FitSpec ofScans() {
    FitSpec spec = new FitSpec();
    spec.setResponses(List.of());
    spec.setAuto(true);
    return spec;
  }

  /** Adds the standards of a transfer, which were read with {@link #ofScans}. */
  public LoadedData transferred(LoadedData from, LoadedData to) {
    Stream<FitWarning> notes =
        Stream.concat(from.warnings.stream(), to.warnings.stream())
            .filter(note -> !note.message().startsWith(TableReader.SET_ASIDE))
            .distinct()
            .map(note -> FitWarning.of(note.code(), "Of the standards: %s", note.message()));
    return new LoadedData(
        spec,
        table,
        Optional.of(new TransferScans(from.table, to.table)),
        Stream.concat(warnings.stream(), notes).toList());
  }

  /** Reads a user's file, taking from it what the spec needs. */
  public static LoadedData read(
      TableSource source, FitSpec given, Limits limits, Supervisor supervisor) throws IOException {
    ReferenceFile reference = source.reference();
    if (ClassChoice.classifies(given) && reference != null && reference.join().average()) {
      throw new JobException(
          ErrorCode.INVALID_SPEC,
          "Classes cannot be averaged. Keep one row for each sample in the reference, and remove --average-references.");
    }
    ReadLimits readLimits =
        new ReadLimits(
            limits.maxBytes(),
            limits.maxRows(),
            limits.maxColumns(),
            bytes -> {
              supervisor.check();
              supervisor.reserve(bytes);
            });
    try {
      return read(source.open(given.getResponses(), readLimits), given, readLimits);
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
  }

  /** Reads from a file that is already open. */
  public static LoadedData read(TableFile file, FitSpec given, ReadLimits readLimits) {
    FileSpec spec = FileSpec.of(given, file);
    TableReader.TableWithNotes read = TableReader.read(file, spec.wanted(), readLimits);
    return new LoadedData(
        spec.narrowedTo(read.table(), file),
        read.table(),
        read.notes().stream().map(note -> new FitWarning("FILE_NOTE", note)).toList());
  }
}
