package io.ppls.table.file;

import static io.ppls.error.Names.quote;

import io.ppls.table.ColumnNames;
import io.ppls.table.ColumnSelector;
import io.ppls.table.Levels;
import io.ppls.table.cells.Dialect;
import io.ppls.table.cells.Line;
import io.ppls.table.cells.NumberReader;
import io.ppls.table.cells.NumberReader.Kind;
import io.ppls.table.cells.ReadLimits;
import io.ppls.table.layout.Rows;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.OptionalInt;

/**
 * A user's file, opened: its column names, and a cursor over its rows. Every reader goes through
 * it.
 */
public final class TableFile {
  private final Rows rows;
  private final ColumnNames index;
  private Line line = new Line();

  /** The expected names only help to find the sheet, the layout and the header. */
  public TableFile(InputStream file, Dialect dialect, List<String> expected, ReadLimits guard)
      throws IOException {
    this(new DataFile(file, guard).samples(dialect, expected));
  }

  TableFile(Rows rows) {
    this.rows = rows;
    this.index = new ColumnNames(rows.names().stream().map(ColumnNames::shortest).toList());
  }

  /** What was assumed about the file. Some of it is known only after the last row. */
  public List<String> notes() {
    return rows.notes();
  }

  public boolean hasColumn(String name) {
    return !index.matching(name).isEmpty();
  }

  List<String> names() {
    return index.names();
  }

  public ColumnSelector selector() {
    return new ColumnSelector(index);
  }

  ColumnNames index() {
    return index;
  }

  /** The first rows. Reading their cells does not move the cursor. */
  List<Line> sample() {
    return rows.sample();
  }

  Kind read(Line any, int column) {
    return rows.read(any, column);
  }

  /** The column that names the rows, if the layout itself tells. */
  OptionalInt knownLabelColumn() {
    return rows.labelColumn();
  }

  boolean isFromReference(int column) {
    return rows.isFromReference(column);
  }

  /** Of the current row among the file's samples, from 1. */
  int rowNumber() {
    return line.row();
  }

  /** Moves to the next row; false at the end. */
  boolean next() {
    Line next = rows.next();
    if (next == null) {
      return false;
    }
    line = next;
    return true;
  }

  Kind read(int column) {
    return rows.read(line, column);
  }

  /** Of the cell read last. */
  double value() {
    return rows.value();
  }

  String text(int column) {
    return line.cell(column);
  }

  /** The name of the level that the current row's cell stands for; empty if it is missing. */
  String level(int column) {
    Kind kind = read(column);
    String text = text(column);
    boolean identifier =
        text.length() > Levels.LONGEST_NUMBER && text.chars().allMatch(Character::isDigit);
    return kind == Kind.MISSING || (kind == Kind.NUMBER && !identifier)
        ? Levels.name(value())
        : text;
  }

  /** Why the current row's cell cannot stand in a numeric column. */
  String fault(int column, Kind kind, String remedyForText) {
    String cell =
        rows.place(line, column)
            + ", column "
            + quote(names().get(column))
            + " holds "
            + quote(text(column));
    if (kind == Kind.AMBIGUOUS) {
      return cell
          + ", which could be a fraction or a thousand. Say which mark is the decimal one: --decimal point or --decimal comma.";
    }
    return NumberReader.looksNumeric(text(column))
        ? cell
            + ", but other cells have the other decimal mark. Correct it, or name the mark with --decimal."
        : cell + ", which is not a number. " + remedyForText;
  }
}
