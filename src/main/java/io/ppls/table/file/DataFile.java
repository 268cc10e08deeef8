package io.ppls.table.file;

import static io.ppls.error.ErrorCode.INVALID_DATA;

import io.ppls.error.JobException;
import io.ppls.table.cells.Dialect;
import io.ppls.table.cells.FileKinds;
import io.ppls.table.cells.ReadLimits;
import io.ppls.table.cells.Workbook;
import io.ppls.table.layout.Rows;
import io.ppls.table.layout.SheetChoice;
import io.ppls.table.matlab.MatTable;
import io.ppls.table.parquet.ParquetRows;
import io.ppls.table.spectra.TextFile;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A file of any kind. A workbook can give several tables; any other file can be read only once. */
final class DataFile {
  private final BufferedInputStream in;
  private final @Nullable Workbook workbook;
  private final ReadLimits limits;

  DataFile(InputStream file, ReadLimits limits) throws IOException {
    this.in = FileKinds.unpack(file, limits);
    this.workbook = FileKinds.isWorkbook(in) ? new Workbook(in, limits) : null;
    this.limits = limits;
  }

  boolean isWorkbook() {
    return workbook != null;
  }

  /** The choice of a sheet matters only if the file is a workbook. */
  Rows read(Dialect dialect, List<String> expected, Function<SheetChoice, Rows> chooseSheet)
      throws IOException {
    if (workbook != null) {
      return chooseSheet.apply(new SheetChoice(workbook, dialect, expected, limits));
    }
    if (FileKinds.isMatlab(in)) {
      return MatTable.read(in, dialect, expected, limits);
    }
    if (FileKinds.isParquet(in)) {
      return ParquetRows.read(in, dialect, expected, limits);
    }
    if (dialect.sheet() != null) {
      throw new JobException(
          INVALID_DATA, "--sheet is for .xlsx workbooks, and the file is text. Leave it out.");
    }
    return TextFile.read(in, dialect, expected, limits);
  }
}
