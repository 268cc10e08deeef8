package io.ppls.table.file;

import static io.ppls.error.ErrorCode.INVALID_DATA;

import io.ppls.error.JobException;
import io.ppls.table.cells.Dialect;
import io.ppls.table.cells.Encodings;
import io.ppls.table.cells.FileKinds;
import io.ppls.table.cells.ReadLimits;
import io.ppls.table.cells.Workbook;
import io.ppls.table.layout.LayoutReader;
import io.ppls.table.layout.Rows;
import io.ppls.table.layout.SheetChoice;
import io.ppls.table.spectra.JcampFile;
import io.ppls.table.spectra.SpectrumRows;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One file of any kind. A workbook can give several tables; any other file is read once. */
final class DataFile {
  private final BufferedInputStream in;
  private final @Nullable Workbook workbook;
  private final ReadLimits guard;

  DataFile(InputStream file, ReadLimits guard) throws IOException {
    this.in = FileKinds.unpack(file, guard);
    this.workbook = FileKinds.isWorkbook(in) ? new Workbook(in, guard) : null;
    this.guard = guard;
  }

  boolean isWorkbook() {
    return workbook != null;
  }

  Rows samples(Dialect dialect, List<String> expected) throws IOException {
    return workbook != null
        ? new SheetChoice(workbook, dialect, expected, guard).samples()
        : text(dialect, expected);
  }

  /** The samples, when a reference gives what is expected. */
  Rows samplesBeside(Dialect dialect, @Nullable String referenceSheet) throws IOException {
    return workbook != null
        ? new SheetChoice(workbook, dialect, List.of(), guard).widest(referenceSheet)
        : text(dialect, List.of());
  }

  Rows reference(Dialect dialect, List<String> expected) throws IOException {
    return workbook != null
        ? new SheetChoice(workbook, dialect, expected, guard).reference()
        : text(dialect, expected);
  }

  private Rows text(Dialect dialect, List<String> expected) throws IOException {
    if (dialect.sheet() != null) {
      throw new JobException(
          INVALID_DATA, "--sheet is for .xlsx workbooks, and the file is text. Leave it out.");
    }
    List<String> notes = new ArrayList<>();
    if (FileKinds.isJcamp(in)) {
      return SpectrumRows.rows(
          JcampFile.read(Encodings.decode(in, dialect.encoding(), notes), guard, notes),
          guard,
          notes);
    }
    return new LayoutReader(dialect, expected, guard, notes)
        .read(FileKinds.text(in, dialect, guard, notes));
  }
}
