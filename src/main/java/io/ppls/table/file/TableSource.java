package io.ppls.table.file;

import static java.util.Objects.requireNonNull;

import io.ppls.error.JobException;
import io.ppls.table.cells.Dialect;
import io.ppls.table.cells.ReadLimits;
import io.ppls.table.join.JoinedRows;
import io.ppls.table.layout.Rows;
import io.ppls.table.layout.SheetChoice;
import io.ppls.table.spectra.SpectrumFolder;
import io.ppls.table.stack.StackedRows;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Files or folders that make one table, perhaps with a reference. Closing it closes their streams.
 */
public record TableSource(
    List<DataInput> inputs, Dialect dialect, @Nullable ReferenceFile reference)
    implements Closeable {
  public TableSource(InputStream file, Dialect dialect, @Nullable ReferenceFile reference) {
    this(List.of(DataInput.of("", file)), dialect, reference);
  }

  public TableSource(SpectrumFolder folder, Dialect dialect, @Nullable ReferenceFile reference) {
    this(List.of(DataInput.of("", folder)), dialect, reference);
  }

  /** Can be called only once. The expected names help to find the sheet, layout and header. */
  public TableFile open(List<String> expected, ReadLimits limits) throws IOException {
    Rows samples =
        inputs.size() == 1 ? read(inputs.get(0), expected, limits) : stack(expected, limits);
    return new TableFile(
        reference == null || reference.file() == null
            ? samples
            : join(samples, null, expected, limits));
  }

  private Rows stack(List<String> expected, ReadLimits limits) throws IOException {
    Map<String, Rows> tables = new LinkedHashMap<>();
    for (DataInput input : inputs) {
      try {
        tables.put(input.name(), read(input, expected, limits));
      } catch (JobException fault) {
        throw StackedRows.about(input.name(), fault);
      }
    }
    return new StackedRows(tables, limits);
  }

  /**
   * A reference that is a sheet of the same workbook is joined here, since each input has its own.
   */
  private Rows read(DataInput input, List<String> expected, ReadLimits limits) throws IOException {
    InputStream file = input.file();
    DataFile data = file == null ? null : new DataFile(file, limits);
    Rows samples;
    if (data == null) {
      samples = requireNonNull(input.folder()).read(dialect, expected, limits);
    } else if (reference == null) {
      samples = data.read(dialect, expected, SheetChoice::samples);
    } else {
      // The expected names are in the reference, so they cannot help to find the samples.
      String referenceSheet = reference.file() == null ? reference.dialect().sheet() : null;
      samples = data.read(dialect, List.of(), sheets -> sheets.widest(referenceSheet));
    }
    return reference == null || reference.file() != null
        ? samples
        : join(samples, data, expected, limits);
  }

  private Rows join(Rows samples, @Nullable DataFile data, List<String> expected, ReadLimits limits)
      throws IOException {
    ReferenceFile second = requireNonNull(reference);
    return new JoinedRows(
        samples, second.read(data, expected, limits), second.join(), expected, limits);
  }

  @Override
  public void close() throws IOException {
    for (DataInput input : inputs) {
      close(input.file());
    }
    close(reference == null ? null : reference.file());
  }

  private static void close(@Nullable InputStream stream) throws IOException {
    if (stream != null) {
      stream.close();
    }
  }
}
