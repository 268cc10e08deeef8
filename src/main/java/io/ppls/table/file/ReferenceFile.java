package io.ppls.table.file;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static java.util.Objects.requireNonNull;

import io.ppls.error.JobException;
import io.ppls.table.ColumnNames;
import io.ppls.table.cells.Dialect;
import io.ppls.table.cells.ReadLimits;
import io.ppls.table.join.HeaderlessReference;
import io.ppls.table.join.JoinOptions;
import io.ppls.table.join.JoinedRows;
import io.ppls.table.layout.Rows;
import io.ppls.table.layout.SheetChoice;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A second table, which holds the responses.
 *
 * @param file null if the table is another sheet of the data's workbook
 */
public record ReferenceFile(@Nullable InputStream file, Dialect dialect, JoinOptions join) {
  Rows read(@Nullable DataFile data, List<String> expected, ReadLimits limits) throws IOException {
    if (file == null && (data == null || !data.isWorkbook() || dialect.sheet() == null)) {
      throw new JobException(
          INVALID_DATA,
          "A reference needs a file of its own, unless it is a sheet of the data's workbook. Name the file with --reference, or the sheet with --reference-sheet.");
    }
    try {
      if (file == null) {
        return read(
            chosen -> requireNonNull(data).read(chosen, expected, SheetChoice::reference),
            expected);
      }
      BufferedInputStream start = new BufferedInputStream(file);
      start.mark(Integer.MAX_VALUE);
      Rows rows =
          read(
              chosen -> {
                start.reset();
                return new DataFile(start, limits).read(chosen, expected, SheetChoice::reference);
              },
              expected);
      // The file will not be read from its start again, so the rest need not be kept.
      start.mark(0);
      return rows;
    } catch (JobException fault) {
      throw JoinedRows.aboutReference(fault);
    }
  }

  /** Reads the table from its start. */
  private interface Reading {
    Rows with(Dialect dialect) throws IOException;
  }

  /** A table without the one response's name is tried as a table without a header. */
  private Rows read(Reading reading, List<String> expected) throws IOException {
    if (expected.size() != 1 || dialect.headerLine() != null || dialect.transposed()) {
      return reading.with(dialect);
    }
    Optional<Rows> named =
        attempt(reading, dialect)
            .filter(rows -> new ColumnNames(rows.names()).has(expected.get(0)));
    if (named.isPresent()) {
      return named.get();
    }
    Optional<HeaderlessReference> bare =
        attempt(reading, dialect.withoutHeader())
            .map(rows -> new HeaderlessReference(rows, expected.get(0)))
            .filter(HeaderlessReference::fits);
    return bare.isPresent() ? bare.get() : reading.with(dialect);
  }

  private static Optional<Rows> attempt(Reading reading, Dialect dialect) throws IOException {
    try {
      return Optional.of(reading.with(dialect));
    } catch (JobException fault) {
      if (fault.code() != INVALID_DATA) {
        throw fault;
      }
      return Optional.empty();
    }
  }
}
