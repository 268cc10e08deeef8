package io.ppls.table.layout;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static java.util.stream.Collectors.toSet;

import io.ppls.error.JobException;
import io.ppls.table.ColumnNames;
import io.ppls.table.cells.Line;
import io.ppls.table.cells.Lines;
import io.ppls.table.cells.NumberReader;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A file's column names, found among its first lines.
 *
 * @param index of the header among those lines
 * @param names one per column of the rows; empty for a column without one
 */
record Header(int index, List<String> names) {
  /** This is what pandas calls a column that had no name when it read it. */
  private static final String PANDAS_UNNAMED = "Unnamed: 0";

  /** The expected names help to tell the header from a title that has as many cells. */
  static Header find(
      List<Line> sample, @Nullable Integer givenLine, List<String> expected, boolean delimited) {
    if (sample.isEmpty()) {
      throw new JobException(
          INVALID_DATA, "The file is empty. It needs a header and rows of numbers.");
    }
    int index = givenLine != null ? indexOfLine(sample, givenLine) : search(sample, expected);
    Line line = sample.get(index);
    List<String> names = new ArrayList<>(line.cells());
    List<Line> rows = sample.subList(index + 1, sample.size());
    // NumPy writes its header as a comment.
    if (names.size() > 1
        && names.get(0).equals("#")
        && Lines.usualCellCount(rows, Line::count) == names.size() - 1) {
      names.remove(0);
    } else if (names.get(0).startsWith("# ")
        && expected.stream().noneMatch(names.get(0)::equalsIgnoreCase)) {
      names.set(0, names.get(0).substring(2).strip());
    }
    if (delimited && lacksLabelColumnName(names, rows)) {
      names.add(0, "");
    }
    if (names.get(0).equalsIgnoreCase(PANDAS_UNNAMED)) {
      names.set(0, "");
    }
    return new Header(index, names);
  }

  private static int search(List<Line> sample, List<String> expected) {
    int filled = Lines.usualCellCount(sample, Line::filled);
    int width = Lines.usualCellCount(sample, Line::width);
    Set<String> keys = expected.stream().limit(20).map(ColumnNames::key).collect(toSet());
    int first = -1;
    for (int i = 0; i < sample.size(); i++) {
      Line line = sample.get(i);
      // A header may lack a first name, and a title may be padded with empty cells.
      if (line.filled() >= Math.max(Math.min(2, filled), filled - 1) && line.width() >= width - 1) {
        if (hasAny(line, keys)) {
          return i;
        }
        if (first >= 0 && NumberReader.looksNumeric(line.cell(line.width() - 1))) {
          break;
        }
        first = first < 0 ? i : first;
      } else if (first < 0
          && hasAny(line, keys)
          && (line.filled() > 2 || (i == 0 && line.count() < width))) {
        // This line is too short, but surely meant as the header. The rows will be refused.
        first = i;
      }
    }
    return Math.max(0, first);
  }

  private static boolean hasAny(Line line, Set<String> keys) {
    for (int cell = line.count() - 1; cell >= 0 && !keys.isEmpty(); cell--) {
      if (keys.contains(ColumnNames.key(line.cell(cell)))) {
        return true;
      }
    }
    return false;
  }

  /** R's write.table does not name the column of labels, which are distinct and not fractions. */
  private static boolean lacksLabelColumnName(List<String> names, List<Line> rows) {
    if (Lines.usualCellCount(rows, Line::count) != names.size() + 1
        || rows.stream().allMatch(row -> row.isEmpty(names.size()))) {
      return false;
    }
    List<String> labels = rows.stream().map(row -> row.cell(0)).toList();
    return new HashSet<>(labels).size() == labels.size()
        && labels.stream().noneMatch(label -> label.matches("-?\\d*[.,]\\d+|-\\d+"));
  }

  static int indexOfLine(List<Line> sample, int number) {
    for (int i = 0; i < sample.size(); i++) {
      if (sample.get(i).number() == number) {
        return i;
      }
    }
    throw new JobException(
        INVALID_DATA,
        "Line %d is blank, or too far into the file to be its header. Check --header-line.",
        number);
  }
}
