package io.ppls.table.file;

import static java.util.Objects.requireNonNull;

import io.ppls.table.cells.Dialect;
import io.ppls.table.cells.ReadLimits;
import io.ppls.table.join.JoinedRows;
import io.ppls.table.layout.Rows;
import io.ppls.table.layout.SheetChoice;
import io.ppls.table.spectra.SpectrumFolder;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A file or a folder, perhaps with a reference. Closing it closes their streams. */
public final class TableSource implements Closeable {
  private final @Nullable InputStream file;
  private final @Nullable SpectrumFolder folder;
  private final Dialect dialect;
  private final @Nullable ReferenceFile reference;

  public TableSource(InputStream file, Dialect dialect, @Nullable ReferenceFile reference) {
    this.file = file;
    this.folder = null;
    this.dialect = dialect;
    this.reference = reference;
  }

  public TableSource(SpectrumFolder folder, Dialect dialect, @Nullable ReferenceFile reference) {
    this.file = null;
    this.folder = folder;
    this.dialect = dialect;
    this.reference = reference;
  }

  /** Can be called only once. The expected names help to find the sheet, layout and header. */
  public TableFile open(List<String> expected, ReadLimits limits) throws IOException {
    DataFile data = file == null ? null : new DataFile(file, limits);
    Rows samples;
    if (data == null) {
      samples = requireNonNull(folder).read(dialect, expected, limits);
    } else if (reference == null) {
      samples = data.read(dialect, expected, SheetChoice::samples);
    } else {
      // The expected names are in the reference, so they cannot help to find the samples.
      String referenceSheet = reference.file() == null ? reference.dialect().sheet() : null;
      samples = data.read(dialect, List.of(), sheets -> sheets.widest(referenceSheet));
    }
    return new TableFile(
        reference == null
            ? samples
            : new JoinedRows(
                samples,
                reference.read(data, expected, limits),
                reference.join(),
                expected,
                limits));
  }

  @Override
  public void close() throws IOException {
    try {
      if (file != null) {
        file.close();
      }
    } finally {
      if (reference != null && reference.file() != null) {
        reference.file().close();
      }
    }
  }
}
