package io.ppls.table.layout;

import io.ppls.table.ColumnNames;
import io.ppls.table.cells.Axes;
import io.ppls.table.cells.Cells;
import io.ppls.table.cells.Line;
import io.ppls.table.cells.NumberReader;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;

/**
 * Tells whether a table is transposed. A first column that counts up is not enough, since ids and
 * times do that too.
 *
 * @param header the header that the table would have if the samples were rows
 */
record SamplesInColumns(Header header, List<Line> first, List<String> expected) {
  /** This is in nanometres, but wavenumbers are seldom lower either. */
  private static final double SHORTEST_WAVELENGTH = 150;

  /** Looks only at the first lines, so that an ordinary file can still be streamed. */
  boolean isPossible() {
    int column = Transposition.nameColumn(first);
    List<String> below = below(first, column);
    List<String> names = header.names();
    if (below.isEmpty() || names.size() < column + 2) {
      return false;
    }
    if (expected.size() <= 2
        && expected.stream().anyMatch(name -> names.lastIndexOf(name) > column)) {
      // This is the usual case, and it needs no index of the names.
      return false;
    }
    ColumnNames index = new ColumnNames(names);
    List<String> across = names.subList(column + 1, names.size());
    List<Integer> found = expected.stream().flatMap(name -> index.matching(name).stream()).toList();
    // Of a model's many wavelengths, a few can equal a sample's values by chance.
    boolean isConclusive = expected.size() <= 2 || 2 * found.size() > expected.size();
    if (isConclusive
        && found.stream().anyMatch(at -> at > column)
        && !isTitledAsAxisAbove(column)) {
      return false;
    }
    if (isConclusive && !found.isEmpty()) {
      // A variable's row was taken for the header, unless the row names its columns.
      return across.stream()
              .allMatch(cell -> NumberReader.meansMissing(cell) || Cells.isNumber(cell))
          && (isTitledAsAxis(column)
              || namesRunDown(below, Cells.numbers(across))
              || axisRunsDown(Cells.numbers(below), Cells.numbers(across)));
    }
    return isTitledAsAxis(column)
        || (!expected.isEmpty() && !Axes.isAxis(Cells.numbers(across)))
        || countExpected(first, column) > 1;
  }

  boolean isCertain(List<Line> lines) {
    int column = Transposition.nameColumn(first);
    List<String> below = below(lines, column);
    double[] numbers = Cells.numbers(below);
    if (isTitledAsAxis(column) && Axes.isAxis(numbers)) {
      return true;
    }
    // A few ids may equal a model's wavelengths by chance, but not most of them.
    return 2 * countExpected(lines, column) > expected.size()
        && (expected.size() > 2
            || Axes.isAxis(numbers)
            || (numbers.length == 0 && expected.stream().noneMatch(Cells::isNumber)));
  }

  /** Tells whether the column is the axis. Even steps alone could be a dilution series. */
  private boolean axisRunsDown(double[] down, double[] across) {
    if (down.length == 0 || !Axes.isMonotonic(down)) {
      return false;
    }
    if (Axes.isMonotonic(across) || Axes.areWavelengths(across)) {
      return isUnderLabels()
          && down[0] >= SHORTEST_WAVELENGTH
          && Arrays.stream(across).anyMatch(value -> value < SHORTEST_WAVELENGTH);
    }
    return true;
  }

  /** Words under the response may be classes instead, in a table whose header is an axis. */
  private boolean namesRunDown(List<String> below, double[] across) {
    return below.stream().noneMatch(cell -> Cells.isNumber(cell) || NumberReader.meansMissing(cell))
        && new HashSet<>(below).size() == below.size()
        && (isUnderLabels() || !(Axes.isMonotonic(across) || Axes.areWavelengths(across)));
  }

  private boolean isUnderLabels() {
    return header.index() > 0
        && first.get(header.index() - 1).filled() >= first.get(header.index()).width() - 1;
  }

  private boolean isTitledAsAxisAbove(int column) {
    return header.index() > 0
        && isTitledAsAxis(column)
        && expected.size() > 2
        && countExpected(first, column) > 2;
  }

  private List<String> below(List<Line> lines, int column) {
    return Cells.column(lines.subList(header.index() + 1, lines.size()), column);
  }

  private boolean isTitledAsAxis(int column) {
    return first.subList(0, header.index() + 1).stream()
        .anyMatch(
            line ->
                line.width() == first.get(header.index()).width()
                    && Axes.isTitle(line.cell(column))
                    && !Axes.isAxis(wavelengthsIn(line)));
  }

  /** Numbers that start at 0 or 1 count the samples, and are not wavelengths. */
  private static double[] wavelengthsIn(Line line) {
    double[] numbers = Cells.numbers(line.cells());
    return numbers.length > 1 && numbers[0] <= 1 ? new double[0] : numbers;
  }

  private int countExpected(List<Line> lines, int column) {
    return new ColumnNames(Cells.column(lines, column)).countOf(expected);
  }
}
