package io.ppls.evaluation;

import static io.ppls.error.Names.quote;

import io.ppls.error.ErrorCode;
import io.ppls.error.JobException;
import io.ppls.error.Numbers;
import io.ppls.table.ColumnNames;
import io.ppls.table.Table;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/**
 * Which test rows are not independent of each other, such as the scans of one sample.
 *
 * @param ofRow [row of the table]: the first row of its group
 * @param warnings say where rows are counted although groups were expected
 */
record TestGroups(int[] ofRow, List<String> warnings) {
  /** The table must have the column that was asked for, but may lack the fit's own. */
  static TestGroups of(Table table, int[] some, Optional<String> asked, Optional<String> ofFit) {
    Optional<String> name = asked.or(() -> ofFit);
    if (name.isEmpty()) {
      return ofSingleRows(table, List.of());
    }
    OptionalInt column = new ColumnNames(table.columns()).find(name.get());
    if (column.isPresent()) {
      return by(column.getAsInt(), table, some);
    }
    if (asked.isPresent()) {
      throw new JobException(
          ErrorCode.UNKNOWN_COLUMN,
          "The test rows have no column %s to group them by. Check its name.",
          quote(name.get()));
    }
    return ofSingleRows(table, List.of());
  }

  private static TestGroups by(int column, Table table, int[] some) {
    String name = quote(table.columns().get(column));
    int[] ofRow = IntStream.range(0, table.rows().length).toArray();
    Map<String, Integer> firstRows = new HashMap<>();
    int gaps = 0;
    for (int row : some) {
      String level = table.level(column, table.rows()[row][column]);
      if (level.isEmpty()) {
        gaps++;
      } else {
        ofRow[row] = firstRows.computeIfAbsent(level, unused -> row);
      }
    }
    if (gaps == 0 && firstRows.size() == 1 && some.length > 1) {
      return ofSingleRows(
          table,
          List.of(
              "All test rows have the same "
                  + name
                  + ", so the tests and limits count rows, and hold for that group alone."));
    }
    return new TestGroups(
        ofRow,
        gaps == 0
            ? List.of()
            : List.of(
                "Column "
                    + name
                    + " is empty in "
                    + Numbers.count(gaps, "test row")
                    + ". Each such row counts as a group of its own."));
  }

  private static TestGroups ofSingleRows(Table table, List<String> warnings) {
    return new TestGroups(IntStream.range(0, table.rows().length).toArray(), warnings);
  }
}
