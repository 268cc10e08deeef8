package io.ppls.table.cells;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.regex.Pattern;

/** Tells numbers from words before the file's decimal mark is known, to find its structure. */
public final class Cells {
  private static final Pattern LABEL_TITLE =
      Pattern.compile("(?i)(samples?|id|name|label|file)([ _.]?(id|name|no|number))?\\.?");

  private Cells() {}

  public static boolean isLabelTitle(String cell) {
    return LABEL_TITLE.matcher(cell).matches();
  }

  /** Returns NaN if the cell is not a number. */
  public static double number(String cell) {
    if (cell.isEmpty() || Character.isLetter(cell.charAt(0))) {
      return Double.NaN;
    }
    try {
      return isPlainNumber(cell) || NumberReader.looksNumeric(cell)
          ? Double.parseDouble(cell.replace(',', '.').replace('−', '-'))
          : Double.NaN;
    } catch (NumberFormatException grouped) {
      return Double.parseDouble(cell.replace('−', '-').replaceAll("[.,]\\d{1,2}$|[^-\\d]", ""));
    }
  }

  public static boolean isNumber(String cell) {
    return !Double.isNaN(number(cell));
  }

  public static boolean isWord(String cell) {
    return !cell.isEmpty() && !isPlainNumber(cell) && !NumberReader.looksNumeric(cell);
  }

  /** Accepts digits with at most one point, so that most cells need no regular expression. */
  private static boolean isPlainNumber(String cell) {
    int point = cell.indexOf('.');
    for (int i = 0; i < cell.length(); i++) {
      if (i != point && (cell.charAt(i) < '0' || cell.charAt(i) > '9')) {
        return false;
      }
    }
    return cell.length() > (point < 0 ? 0 : 1);
  }

  public static List<String> column(List<Line> lines, int column) {
    return lines.stream().map(line -> line.cell(column)).toList();
  }

  /** Leaves out the cells that are not finite numbers. */
  public static double[] numbers(List<String> cells) {
    return cells.stream().mapToDouble(Cells::number).filter(Double::isFinite).toArray();
  }

  public static boolean areMostlyNumbers(List<String> cells) {
    return numbers(cells).length > cells.stream().filter(Cells::isWord).count();
  }

  /** Returns the share of a line's numbers that are near the range of their column, or NaN. */
  public static double shareThatFitsColumns(Line line, List<Line> rows) {
    int compared = 0;
    int fitting = 0;
    for (int cell = 0; cell < line.count(); cell++) {
      double value = number(line.cell(cell));
      DoubleSummaryStatistics others =
          Arrays.stream(numbers(column(rows, cell))).summaryStatistics();
      if (!Double.isNaN(value) && others.getCount() > 0) {
        double low = others.getMin();
        double high = others.getMax();
        double margin = 2 * (high - low) + Math.max(Math.abs(low), Math.abs(high));
        compared++;
        fitting += value >= low - margin && value <= high + margin ? 1 : 0;
      }
    }
    return (double) fitting / compared;
  }
}
