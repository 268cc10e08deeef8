package io.ppls.table;

import static io.ppls.error.ErrorCode.INVALID_DATA;

import io.ppls.error.JobException;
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
  private final Guard guard;

  DataFile(InputStream file, Guard guard) throws IOException {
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
      return Spectra.rows(
          Jcamp.read(Encodings.decode(in, dialect.encoding(), notes), guard, notes), guard, notes);
    }
    return new Layouts(dialect, expected, guard, notes)
        .read(FileKinds.text(in, dialect, guard, notes));
  }
}
