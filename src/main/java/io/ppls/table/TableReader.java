package io.ppls.table;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static io.ppls.error.ErrorCode.RAGGED_ROWS;
import static io.ppls.error.Names.quote;
import static java.nio.charset.StandardCharsets.UTF_8;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import io.ppls.error.JobException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;

/** Reads clean CSV: a header, then numbers. */
public final class TableReader {
  /**
   * Bounds what a file may cost.
   *
   * @param reserve hears of memory before it is allocated, and may throw
   */
  public record Guard(long maxBytes, int maxRows, int maxColumns, LongConsumer reserve) {}

  private TableReader() {}

  public static Table read(InputStream file, Guard guard) throws IOException {
    List<String> columns = List.of();
    List<double[]> rows = new ArrayList<>();
    try (CsvReader<CsvRecord> reader =
        CsvReader.builder().ofCsvRecord(new InputStreamReader(file, UTF_8))) {
      for (CsvRecord record : reader) {
        if (columns.isEmpty()) {
          columns = record.getFields();
        } else {
          guard.reserve().accept(24 + 8L * columns.size());
          rows.add(numbers(record, columns));
        }
      }
    } catch (CsvParseException e) {
      throw new JobException(
          RAGGED_ROWS, "Row %d does not have one value per column. Correct it.", rows.size() + 1);
    }
    return new Table(columns, rows.toArray(double[][]::new));
  }

  private static double[] numbers(CsvRecord record, List<String> columns) {
    double[] row = new double[columns.size()];
    for (int j = 0; j < row.length; j++) {
      String cell = record.getField(j);
      try {
        row[j] = cell.isEmpty() || cell.equals("NA") ? Double.NaN : Double.parseDouble(cell);
      } catch (NumberFormatException e) {
        throw new JobException(
            INVALID_DATA,
            "Line %d, column %s holds %s, which is not a number. Correct it.",
            record.getStartingLineNumber(),
            quote(columns.get(j)),
            quote(cell));
      }
    }
    return row;
  }
}
