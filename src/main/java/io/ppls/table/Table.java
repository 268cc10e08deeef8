package io.ppls.table;

import static io.ppls.error.ErrorCode.RAGGED_ROWS;

import io.ppls.error.JobException;
import java.util.List;

/**
 * Named columns of numbers. Nobody writes to the rows once the table is made.
 *
 * @param rows one array per row, as long as {@code columns}; NaN is a missing value
 * @param rowLabels one name per row, or empty
 */
public record Table(List<String> columns, double[][] rows, List<String> rowLabels) {
  public Table {
    columns = List.copyOf(columns);
    rowLabels = List.copyOf(rowLabels);
  }

  public Table(List<String> columns, double[][] rows) {
    this(columns, rows, List.of());
  }

  public void requireWholeRows() {
    for (int row = 0; row < rows.length; row++) {
      if (rows[row].length != columns.size()) {
        throw new JobException(
            RAGGED_ROWS,
            "Row %d has %d values, but there are %d columns. Give every row one value per column, with NaN for a missing one.",
            row + 1,
            rows[row].length,
            columns.size());
      }
    }
  }
}
