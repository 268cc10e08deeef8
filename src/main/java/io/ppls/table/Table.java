package io.ppls.table;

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
}
