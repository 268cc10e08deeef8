package io.ppls.spec;

import io.ppls.avro.FitSpec;
import io.ppls.table.Table;
import java.util.List;

/**
 * The rows of a table that a spec offers for a test: its test rows, or else all that it keeps.
 *
 * @param labels one per row of the table, or none
 */
public record TestChoice(int[] rows, List<String> labels) {
  public static TestChoice of(FitSpec spec, Table table) {
    ColumnChoice columns = ColumnChoice.withAnyResponses(spec, table);
    RowChoice rows = RowChoice.of(spec, table, columns);
    return new TestChoice(
        spec.getTestRows() == null ? rows.kept() : rows.test(), columns.labels(table));
  }
}
