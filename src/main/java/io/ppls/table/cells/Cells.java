package io.ppls.table.cells;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** What cells look like before the file's decimal mark is known. Only layouts are judged by it. */
public final class Cells {
  /** The fewest numbers that can be told to be an axis. */
  public static final int AXIS_LENGTH = 8;

  /** Compiled only for a file that might not be a plain table. */
  private static final class Titles {
    static final Pattern AXIS =
        Pattern.compile(
            "(?i)#?\\s?(wave[ _.]?(length|number)s?|wellen(länge|zahl)|raman[ _.]?shift|lambda|λ|wl|wn|nm|cm\\^?-1|1/cm|m/z)([ _.,(\\[/].{0,20})?");
    static final Pattern LABEL =
        Pattern.compile("(?i)(samples?|id|name|label|file)([ _.]?(id|name|no|number))?\\.?");
  }

  private Cells() {}

  public static boolean namesAnAxis(String cell) {
    return Titles.AXIS.matcher(cell).matches();
  }

  public static boolean namesLabels(String cell) {
    return Titles.LABEL.matcher(cell).matches();
  }

  /** NaN for anything else. */
  public static double number(String cell) {
    if (cell.isEmpty() || Character.isLetter(cell.charAt(0))) {
      return Double.NaN;
    }
    try {
      return isPlain(cell) || NumberReader.looksNumeric(cell)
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
    return !cell.isEmpty() && !isPlain(cell) && !NumberReader.looksNumeric(cell);
  }

  /** Digits with at most one point, which spares a wide file's cells the regular expressions. */
  private static boolean isPlain(String cell) {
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

  /** Leaves out the other cells. */
  public static double[] numbers(List<String> cells) {
    return cells.stream().mapToDouble(Cells::number).filter(Double::isFinite).toArray();
  }

  public static boolean areMostlyNumbers(List<String> cells) {
    return numbers(cells).length > cells.stream().filter(Cells::isWord).count();
  }

  public static boolean isMonotonic(double[] values) {
    return IntStream.range(1, values.length).allMatch(i -> values[i] > values[i - 1])
        || IntStream.range(1, values.length).allMatch(i -> values[i] < values[i - 1]);
  }

  /** In order, by steps that rounding may halve or double, with the odd gap. */
  public static boolean isAxis(double[] values) {
    return values.length >= AXIS_LENGTH && isMonotonic(values) && isSteady(values, 2.01);
  }

  /** Numbers that people would name columns by, in whatever order; measurements are less even. */
  public static boolean areWavelengths(double[] values) {
    double[] sorted = Arrays.stream(values).sorted().toArray();
    return (values.length > 1
            && isMonotonic(values)
            && Arrays.stream(values).allMatch(value -> value == Math.rint(value)))
        || isAxis(values)
        || (values.length >= AXIS_LENGTH && isMonotonic(sorted) && isSteady(sorted, 1.25));
  }

  /**
   * The share of a line's numbers that could be one more value of their columns; NaN if none tells.
   */
  public static double shareLike(Line line, List<Line> rows) {
    int compared = 0;
    int like = 0;
    for (int cell = 0; cell < line.count(); cell++) {
      double value = number(line.cell(cell));
      DoubleSummaryStatistics others =
          Arrays.stream(numbers(column(rows, cell))).summaryStatistics();
      if (!Double.isNaN(value) && others.getCount() > 0) {
        double low = others.getMin();
        double high = others.getMax();
        double margin = 2 * (high - low) + Math.max(Math.abs(low), Math.abs(high));
        compared++;
        like += value >= low - margin && value <= high + margin ? 1 : 0;
      }
    }
    return (double) like / compared;
  }

  private static boolean isSteady(double[] values, double factor) {
    long steady =
        IntStream.range(2, values.length)
            .mapToDouble(i -> (values[i] - values[i - 1]) / (values[i - 1] - values[i - 2]))
            .filter(ratio -> ratio <= factor && ratio >= 1 / factor)
            .count();
    return steady >= 0.8 * (values.length - 2);
  }
}
