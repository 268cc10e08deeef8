package io.ppls.table.matlab;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * A matrix of numbers, or a vector of numbers or texts.
 *
 * @param columnNames those that the variable brought along; usually none
 */
record Variable(
    String name, int rows, int columns, boolean isText, Cells cells, List<String> columnNames) {
  private static final Pattern AXIS_NAME =
      Pattern.compile(
          "(?i).*(wave|lambda|axis|freq|shift|energ|ppm).*|(.*[^a-z])?(wl|wn|wv|wvl|nm|mz|cm)s?([^a-z].*)?");

  interface Cells {
    String at(int row, int column);
  }

  boolean isVector() {
    return rows == 1 || columns == 1;
  }

  int size() {
    return rows * columns;
  }

  Variable transposed() {
    return new Variable(
        name, columns, rows, isText, (row, column) -> cells.at(column, row), List.of());
  }

  /** Returns a vector's values. */
  List<String> values() {
    return IntStream.range(0, size())
        .mapToObj(i -> rows == 1 ? cells.at(0, i) : cells.at(i, 0))
        .toList();
  }

  /** Whether it is a vector of numbers that only rise or only fall. */
  boolean isMonotonic() {
    if (isText || !isVector()) {
      return false;
    }
    double[] values = values().stream().mapToDouble(Double::parseDouble).toArray();
    return IntStream.range(1, values.length)
        .allMatch(i -> (values[i] - values[i - 1]) * (values[1] - values[0]) > 0);
  }

  boolean isNamedLikeAnAxis() {
    return !isText && isVector() && AXIS_NAME.matcher(name).matches();
  }
}
