package io.ppls.table.join;

import io.ppls.table.ColumnNames;
import io.ppls.table.cells.Cells;
import io.ppls.table.cells.Line;
import io.ppls.table.cells.NumberReader;
import io.ppls.table.layout.Rows;
import java.util.List;
import java.util.OptionalInt;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One of the two tables of a join, as far as it has been read.
 *
 * @param rows all rows of the reference, or the first rows of the data
 */
record Side(Rows table, List<Line> rows) {
  private static final Pattern DATE =
      Pattern.compile(
          "(\\d{4}[-/.]\\d\\d?[-/.]\\d\\d?|\\d\\d?[-/.]\\d\\d?[-/.]\\d{4})([ T]\\d\\d?:.*)?|\\d\\d?:\\d\\d.*");

  OptionalInt find(String name) {
    return new ColumnNames(table.names()).find(name);
  }

  String title(int column) {
    return ColumnNames.describe(table.names().get(column), column);
  }

  /** Tells whether the column holds words or whole numbers, most of which differ. */
  boolean identifies(int column) {
    return holdsLabels(column) && 2 * distinctLabels(column) >= cells(column).count();
  }

  long distinctLabels(int column) {
    return cells(column).map(LabelIndex::key).distinct().count();
  }

  boolean holdsLabels(int column) {
    return cells(column).findAny().isPresent()
        && (isText(column)
            || cells(column).mapToDouble(Cells::number).noneMatch(x -> Math.abs(x % 1) > 0));
  }

  /** Tells whether the column counts 0, 1, 2 or 1, 2, 3, and so may only repeat the order. */
  boolean isRunningNumber(int column) {
    double first = rows.isEmpty() ? Double.NaN : Cells.number(rows.get(0).cell(column));
    return (first == 0 || first == 1)
        && IntStream.range(0, rows.size())
            .allMatch(row -> Cells.number(rows.get(row).cell(column)) == first + row);
  }

  boolean holdsDates(int column) {
    return cells(column).limit(20).anyMatch(cell -> DATE.matcher(cell).matches());
  }

  /** Returns the columns that could be meant as labels, the likeliest first. */
  IntStream labelColumns() {
    return IntStream.concat(
            table.labelColumn().stream(),
            IntStream.range(0, table.names().size())
                .filter(
                    column -> isText(column) || (isNamedAsLabels(column) && holdsLabels(column))))
        .distinct();
  }

  private boolean isNamedAsLabels(int column) {
    String name = table.names().get(column);
    // The index that pandas writes only repeats the order of the rows.
    return name.isEmpty()
        ? !cells(column).limit(2).toList().equals(List.of("0", "1"))
        : Cells.isLabelTitle(name);
  }

  private boolean isText(int column) {
    List<String> first = cells(column).limit(20).toList();
    return 2 * first.stream().filter(Cells::isWord).count() > first.size();
  }

  private Stream<String> cells(int column) {
    return rows.stream()
        .map(row -> row.cell(column))
        .filter(cell -> !NumberReader.meansMissing(cell));
  }
}
