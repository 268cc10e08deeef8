package io.ppls.table.file;

import static io.ppls.error.Names.quote;

import io.ppls.table.ColumnNames;
import io.ppls.table.ColumnSelector;
import io.ppls.table.Levels;
import io.ppls.table.cells.Line;
import io.ppls.table.cells.NumberReader;
import io.ppls.table.cells.NumberReader.Kind;
import io.ppls.table.layout.Rows;
import java.util.List;

/** An open file: its column names, and a cursor over its rows. */
public final class TableFile {
  private final Rows rows;
  private final ColumnNames columns;
  private Line line = new Line();
  private double value;

  TableFile(Rows rows) {
    this.rows = rows;
    this.columns =
        new ColumnNames(rows.names().stream().map(ColumnNames::withoutExcessDigits).toList());
  }

  /** Says what was assumed about the file. Some of it is known only after the last row. */
  public List<String> notes() {
    return rows.notes();
  }

  public boolean hasColumn(String name) {
    return columns.has(name);
  }

  List<String> names() {
    return columns.names();
  }

  public ColumnSelector selector() {
    return new ColumnSelector(columns);
  }

  public ColumnNames columns() {
    return columns;
  }

  Rows rows() {
    return rows;
  }

  Kind read(Line row, int column) {
    NumberReader numbers = rows.numberReader(row, column);
    Kind kind = numbers.read(row, column);
    value = numbers.value();
    return kind;
  }

  /** Returns the current row's number among the file's samples, from 1. */
  int rowNumber() {
    return line.row();
  }

  /** Moves to the next row, and returns false if there is none. */
  boolean next() {
    Line next = rows.next();
    if (next == null) {
      return false;
    }
    line = next;
    return true;
  }

  Kind read(int column) {
    return read(line, column);
  }

  /** Returns the value of the cell that was read last, or NaN if it was not a number. */
  double value() {
    return value;
  }

  String text(int column) {
    return line.cell(column);
  }

  /** Names the level that the current row's cell stands for. A missing cell has the empty name. */
  String level(int column) {
    Kind kind = read(column);
    String text = text(column);
    boolean identifier =
        text.length() > Levels.LONGEST_NUMBER && text.chars().allMatch(Character::isDigit);
    return kind == Kind.MISSING || (kind == Kind.NUMBER && !identifier)
        ? Levels.name(value())
        : text;
  }

  /** Explains why the current row's cell cannot stand in a numeric column. */
  String fault(int column, Kind kind, String remedyForText) {
    String cell =
        "%s, column %s holds %s"
            .formatted(rows.place(line, column), quote(names().get(column)), quote(text(column)));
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
