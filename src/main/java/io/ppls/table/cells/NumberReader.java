package io.ppls.table.cells;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads cells as numbers, with one decimal mark for the whole file. It never guesses silently. */
public final class NumberReader {

  public enum Kind {
    NUMBER,
    MISSING,
    TEXT,
    /** A cell like 1,234 could be a fraction or a thousand, and the file does not tell which. */
    AMBIGUOUS,
    /**
     * The cell is nearly a number: it has the other decimal mark, or is like 5% or {@code <0.1}.
     */
    MALFORMED
  }

  private static final char UNKNOWN = 0;
  private static final double[] POWERS_OF_TEN = {
    1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15
  };

  /** These are compiled only when a cell is not a plain number, which saves most runs the time. */
  private static final class Patterns {
    static final Set<String> MISSING =
        Set.of("NA", "NAN", "-NAN", "#N/A", "N/A", "#NV", "NULL", "<NA>");
    static final Pattern INFINITE = Pattern.compile("(?i)[-+]?(inf|infinity|∞)");
    static final Pattern PLAIN = Pattern.compile("[-+]?(\\d++\\.?\\d*+|\\.\\d++)([eE][-+]?\\d++)?");
    static final Pattern GROUPED =
        Pattern.compile(
            "[-+]?[1-9]\\d{0,2}([.,'’ \\u00A0\\u202F\\u2009])\\d{3}(?:\\1\\d{3})*+(?:(?!\\1)([.,])\\d++)?");
    static final Pattern ONE_GROUP = Pattern.compile("[-+]?[1-9]\\d{0,2}[.,]\\d{3}");
    static final Pattern MALFORMED =
        Pattern.compile(
            "[<>≤≥~(']?\\s?[-+−]?[$€£]?\\s?[.,]?\\d[\\d.,]{0,40}([eEdD][-+]\\d+)?\\s?[%$€£)-]?");
    static final Pattern DATE = Pattern.compile("\\d{1,4}\\.\\d{1,2}\\.\\d{1,4}\\.?");
  }

  private char mark;

  /** This is set if the other mark is known to separate thousands. */
  private boolean hasThousandsMark;

  private double value;

  private NumberReader(char mark, boolean hasThousandsMark) {
    this.mark = mark;
    this.hasThousandsMark = hasThousandsMark;
  }

  /** Takes the decimal mark that most of the sample's unambiguous cells have. */
  public static NumberReader forSample(
      List<Line> rows, @Nullable Character delimiter, @Nullable Character given) {
    if (given != null) {
      return new NumberReader(given, true);
    }
    if (rows.stream().allMatch(line -> new String(line.text).indexOf(',') < 0)
        && !Objects.equals(delimiter, ';')) {
      return new NumberReader(
          Objects.equals(delimiter, ',') || delimiter == null ? '.' : UNKNOWN, false);
    }
    int pointsOverCommas = 0;
    boolean hasThousandsMark = false;
    for (Line line : rows) {
      for (int cell = 0; cell < line.count(); cell++) {
        String text = line.cell(cell);
        char implied = impliedMark(text);
        pointsOverCommas += implied == '.' ? 1 : implied == ',' ? -1 : 0;
        hasThousandsMark |= implied != UNKNOWN && text.indexOf(other(implied)) >= 0;
      }
    }
    boolean points =
        pointsOverCommas > 0
            || (pointsOverCommas == 0
                && !Objects.equals(delimiter, ';')
                && rows.stream().anyMatch(line -> new String(line.text).indexOf('.') >= 0));
    return new NumberReader(points ? '.' : pointsOverCommas < 0 ? ',' : UNKNOWN, hasThousandsMark);
  }

  /** Accepts either decimal mark. */
  public static boolean looksNumeric(String text) {
    return Patterns.PLAIN.matcher(text.replace(',', '.').replace('−', '-')).matches()
        || Patterns.GROUPED.matcher(text).matches();
  }

  public static boolean meansMissing(String text) {
    return text.isEmpty() || Patterns.MISSING.contains(text.toUpperCase(Locale.ROOT));
  }

  /** Returns the value of the cell that was read last, or NaN if it was not a number. */
  public double value() {
    return value;
  }

  public Kind read(Line line, int cell) {
    value = Double.NaN;
    if (line.isEmpty(cell)) {
      return Kind.MISSING;
    }
    return readPlain(line.text, line.start(cell), line.end(cell))
        ? Kind.NUMBER
        : readOther(line.cell(cell));
  }

  /** This fast path reads digits, the file's decimal mark and an exponent, as most cells have. */
  private boolean readPlain(char[] text, int start, int end) {
    int i = text[start] == '-' || text[start] == '+' ? start + 1 : start;
    long digits = 0;
    int count = 0;
    int markAt = -1;
    for (; i < end; i++) {
      int digit = text[i] - '0';
      if (digit >= 0 && digit <= 9) {
        digits = 10 * digits + digit;
        count++;
      } else if (text[i] == mark && markAt < 0 && mark != UNKNOWN) {
        markAt = i;
      } else {
        break;
      }
    }
    if (count == 0 || (i < end && !isExponent(text, i, end))) {
      return false;
    }
    if (i == end && count < POWERS_OF_TEN.length) {
      // Both are exact, so the quotient is correctly rounded.
      double size = (double) digits / POWERS_OF_TEN[markAt < 0 ? 0 : end - markAt - 1];
      value = text[start] == '-' ? -size : size;
    } else if (mark == ',') {
      value = JavaDoubleParser.parseDouble(new String(text, start, end - start).replace(',', '.'));
    } else {
      value = JavaDoubleParser.parseDouble(text, start, end - start);
    }
    return true;
  }

  private static boolean isExponent(char[] text, int from, int end) {
    int i =
        from + 1 < end && (text[from + 1] == '-' || text[from + 1] == '+') ? from + 2 : from + 1;
    boolean valid = (text[from] == 'e' || text[from] == 'E') && i < end;
    for (; valid && i < end; i++) {
      valid = text[i] >= '0' && text[i] <= '9';
    }
    return valid;
  }

  private Kind readOther(String cell) {
    String text = cell.replace('−', '-');
    if (meansMissing(text)) {
      return Kind.MISSING;
    }
    if (Patterns.INFINITE.matcher(text).matches()) {
      value = text.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
      return Kind.NUMBER;
    }
    if (!looksNumeric(text)) {
      return Patterns.MALFORMED.matcher(text).matches() && !Patterns.DATE.matcher(text).matches()
          ? Kind.MALFORMED
          : Kind.TEXT;
    }
    char implied = impliedMark(text);
    mark = mark == UNKNOWN ? implied : mark;
    if (implied != UNKNOWN && implied != mark) {
      return Kind.MALFORMED;
    }
    if (Patterns.ONE_GROUP.matcher(text).matches()
        && (mark == UNKNOWN || (text.indexOf(mark) < 0 && !hasThousandsMark))) {
      return Kind.AMBIGUOUS;
    }
    String digits = text.replaceAll("[^-+\\deE" + (mark == UNKNOWN ? "" : mark) + "]", "");
    value = JavaDoubleParser.parseDouble(digits.replace(',', '.'));
    return Kind.NUMBER;
  }

  /** Returns the decimal mark that the cell must have been written with, or UNKNOWN. */
  private static char impliedMark(String text) {
    if (!looksNumeric(text) || Patterns.ONE_GROUP.matcher(text).matches()) {
      return UNKNOWN;
    }
    Matcher grouped = Patterns.GROUPED.matcher(text);
    if (!grouped.matches()) {
      return text.indexOf('.') >= 0 ? '.' : text.indexOf(',') >= 0 ? ',' : UNKNOWN;
    }
    char separator = grouped.group(1).charAt(0);
    return grouped.group(2) != null
        ? grouped.group(2).charAt(0)
        : separator == '.' || separator == ',' ? other(separator) : UNKNOWN;
  }

  private static char other(char mark) {
    return mark == '.' ? ',' : '.';
  }
}
