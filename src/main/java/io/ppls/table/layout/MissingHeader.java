package io.ppls.table.layout;

import static io.ppls.error.ErrorCode.INVALID_DATA;

import io.ppls.error.JobException;
import io.ppls.table.ColumnNames;
import io.ppls.table.cells.Axes;
import io.ppls.table.cells.Cells;
import io.ppls.table.cells.Line;
import io.ppls.table.cells.Lines;
import io.ppls.table.cells.NumberReader;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Tells whether a table starts with a sample instead of names, and numbers its columns. */
final class MissingHeader {
  private final List<Line> lines;
  private final int start;

  MissingHeader(List<Line> first, @Nullable Integer givenLine) {
    this.lines = first;
    int index = Header.find(first, givenLine, List.of(), /* delimited= */ false).index();
    // The search for a header mistakes a row with missing values for a title.
    while (givenLine == null
        && index > 0
        && first.get(index - 1).count() >= first.get(index).width()
        && Cells.areMostlyNumbers(first.get(index - 1).cells())) {
      index--;
    }
    this.start = index;
  }

  /** Warns of numbers that were taken as names although they do not look like wavelengths. */
  static Optional<String> noteOnNumericNames(List<Line> first, Header header) {
    if (hasWordOverNumbers(first, header.index())
        || header.names().stream().skip(1).anyMatch(Cells::isWord)) {
      return Optional.empty();
    }
    double[] numbers = Cells.numbers(header.names());
    return numbers.length < 2 || Axes.areWavelengths(numbers)
        ? Optional.empty()
        : Optional.of(
            "Took the numbers in line "
                + first.get(header.index()).number()
                + " as column names. If they are a sample, add --no-header.");
  }

  /** Returns the index of the first sample among the lines. */
  int start() {
    return start;
  }

  /** Tells whether the line above could be a header in which several columns have no name. */
  boolean followsSparseNames() {
    int width = lines.get(start).width();
    return start > 0 && lines.get(start - 1).width() == width && lines.get(start - 1).isEmpty(0);
  }

  /** The given header is the one that was found with the help of the expected names. */
  boolean isLikely(Header header, List<String> expected) {
    if (hasWordOverNumbers(lines, header.index()) || hasWordOverNumbers(lines, start)) {
      return false;
    }
    Line line = lines.get(start);
    List<Line> rows = lines.subList(start + 1, lines.size());
    double[] numbers = Cells.numbers(line.cells());
    boolean wavelengths = Axes.areWavelengths(numbers);
    if (rows.isEmpty()) {
      return numbers.length > 1 && !wavelengths;
    }
    if (wavelengths
        && (line.cell(0).isEmpty()
            || Cells.isLabelTitle(line.cell(0))
            || (expected.size() > 1 && expected.stream().allMatch(this::isInFirstLine))
            || !Axes.areWavelengths(Cells.numbers(rows.get(0).cells())))) {
      return false;
    }
    return Cells.shareThatFitsColumns(line, rows) >= 0.8;
  }

  /** Tells whether the expected names can only be meant as the numbers of columns. */
  boolean areColumnNumbers(List<String> expected) {
    return new HashSet<>(names()).containsAll(expected)
        && (expected.size() > 2 || expected.stream().noneMatch(this::isInFirstLine));
  }

  List<String> names() {
    List<Line> rows =
        lines.subList(start, lines.size()).stream().filter(line -> !line.isComment()).toList();
    int count = Lines.usualCellCount(rows, Line::count);
    int width = rows.stream().mapToInt(Line::width).max().orElse(0);
    return IntStream.range(0, count)
        .mapToObj(column -> column < width ? String.valueOf(column + 1) : "")
        .toList();
  }

  JobException refusal() {
    long line = lines.get(start).number();
    return new JobException(
        INVALID_DATA,
        "Line %d looks like a sample, so the file seems to have no header. Add one, or use --no-header and name the columns by their numbers, 1 to %d. If the line does hold names, use --header-line %d.",
        line,
        lines.get(start).width(),
        line);
  }

  private boolean isInFirstLine(String name) {
    String key = ColumnNames.key(name);
    return lines.get(start).cells().stream().map(ColumnNames::key).anyMatch(key::equals);
  }

  /** Only a column's name would be a word that stands over numbers. */
  private static boolean hasWordOverNumbers(List<Line> lines, int index) {
    Line line = lines.get(index);
    List<Line> rows = lines.subList(index + 1, lines.size());
    return IntStream.range(0, line.count())
        .filter(
            cell -> Cells.isWord(line.cell(cell)) && !NumberReader.meansMissing(line.cell(cell)))
        .anyMatch(cell -> Cells.areMostlyNumbers(Cells.column(rows, cell)));
  }
}
