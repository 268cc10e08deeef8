package io.ppls.table.file;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static java.util.Objects.requireNonNull;

import io.ppls.error.JobException;
import io.ppls.table.cells.Dialect;
import io.ppls.table.cells.ReadLimits;
import io.ppls.table.join.JoinedRows;
import io.ppls.table.layout.Rows;
import io.ppls.table.layout.SheetChoice;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A second table, which holds the responses.
 *
 * @param file null if the table is another sheet of the data's workbook
 * @param join the column to match rows by, or null to detect it
 */
public record ReferenceFile(@Nullable InputStream file, Dialect dialect, @Nullable String join) {
  Rows read(@Nullable DataFile data, List<String> expected, ReadLimits limits) throws IOException {
    if (file == null && (data == null || !data.isWorkbook() || dialect.sheet() == null)) {
      throw new JobException(
          INVALID_DATA,
          "A reference needs a file of its own, unless it is a sheet of the data's workbook. Name the file with --reference, or the sheet with --reference-sheet.");
    }
    try {
      return (file == null ? requireNonNull(data) : new DataFile(file, limits))
          .read(dialect, expected, SheetChoice::reference);
    } catch (JobException fault) {
      throw JoinedRows.aboutReference(fault);
    }
  }
}
