package io.ppls.table.layout;

import io.ppls.table.cells.Line;
import io.ppls.table.cells.NumberReader;
import java.util.List;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** A table's names and rows, whatever layout they came from. */
public interface Rows {
  List<String> names();

  /** Returns the first rows, whether or not {@link #next} has handed them out. */
  List<Line> sample();

  /** Returns null at the end. The row is valid only until the next call. */
  @Nullable Line next();

  /** A cell is read with the decimal mark of the file that it came from. */
  NumberReader numberReader(Line row, int column);

  /** Says in a message where the user finds a cell of the current row. */
  String place(Line row, int column);

  OptionalInt labelColumn();

  default boolean isFromReference(int column) {
    return false;
  }

  /** Tells whether the column pairs the rows with a reference, or numbers the rows of both. */
  default boolean isKey(int column) {
    return false;
  }

  List<String> notes();
}
