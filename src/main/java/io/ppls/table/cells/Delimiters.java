package io.ppls.table.cells;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static java.util.Objects.requireNonNullElse;

import io.ppls.error.ErrorCode;
import io.ppls.error.JobException;
import java.io.FilterReader;
import java.io.IOException;
import java.io.PushbackReader;
import java.io.Reader;
import java.io.StringReader;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds the delimiter of a text file, by trying each on its first lines. */
final class Delimiters {
  /** In order of preference. */
  private static final String CANDIDATES = ",\t;| ";

  private static final int CHUNK = 1 << 14;
  private static final int LONGEST_HEAD = 1 << 24;

  /** Excel's way to name the delimiter, on a line of its own. */
  private static final Pattern HINT = Pattern.compile("\"?sep=([^\"\\r\\n])\"?(?=[\\r\\n])");

  /** What a wrong delimiter leaves in a cell; it is no sign of a header. */
  private static final Pattern GLUED_NUMBERS =
      Pattern.compile("[-+\\d.][-+\\d.eE]*+[,;|\\s][-+\\d.eE,;|\\s]*+");

  private static final Pattern SPACED_FRACTIONS = Pattern.compile("\\d[.,]\\d++ ++-?\\d++[.,]\\d");

  private Delimiters() {}

  static Lines split(Reader text, @Nullable Character given, ReadLimits guard) throws IOException {
    String head = head(text, guard).replace("\uFEFF", "");
    if (head.substring(0, Math.min(head.length(), 1024))
            .stripTrailing()
            .replaceAll("\0+$", "")
            .indexOf(0)
        >= 0) {
      throw new JobException(
          INVALID_DATA,
          "The file is neither text nor an .xlsx workbook. Save it as CSV, or name its --encoding.");
    }
    Character named = given;
    Matcher hint = HINT.matcher(head);
    if (hint.lookingAt()) {
      named = requireNonNullElse(given, hint.group(1).charAt(0));
      head = head.substring(hint.end());
    }
    char delimiter = named != null ? named : detect(head, guard);
    PushbackReader whole = new PushbackReader(text, head.length() + 1);
    whole.unread(head.toCharArray());
    return lines(delimiter == ' ' ? tabsAsSpaces(whole) : whole, head, delimiter, guard);
  }

  private static CsvLines lines(Reader text, String head, char delimiter, ReadLimits guard) {
    boolean padded =
        delimiter != ' ' && delimiter != '\t' && (head.contains(" \"") || head.contains("\" "));
    return new CsvLines(text, delimiter, padded, guard);
  }

  /** Reads on until a few lines of the usual length are in, so that short titles do not fill it. */
  private static String head(Reader text, ReadLimits guard) throws IOException {
    StringBuilder head = new StringBuilder();
    char[] chunk = new char[CHUNK];
    int chunksWithLineEnds = 0;
    while (head.length() < LONGEST_HEAD && (head.length() < CHUNK || chunksWithLineEnds < 4)) {
      int count = text.read(chunk);
      if (count < 0) {
        break;
      }
      guard.reserve().accept(12L * count);
      String piece = new String(chunk, 0, count);
      chunksWithLineEnds += piece.indexOf('\n') >= 0 || piece.indexOf('\r') >= 0 ? 1 : 0;
      head.append(piece);
    }
    return head.toString();
  }

  private static char detect(String head, ReadLimits guard) {
    StringBuilder present = new StringBuilder();
    CANDIDATES
        .chars()
        .filter(candidate -> head.indexOf(candidate) >= 0)
        .forEach(candidate -> present.append((char) candidate));
    if (present.length() == 0
        || (present.toString().equals(",") && head.indexOf(',') < head.indexOf('\n'))) {
      return ',';
    }
    // A delimiter that is absent stands for a file of one column.
    CANDIDATES
        .chars()
        .filter(candidate -> head.indexOf(candidate) < 0)
        .limit(1)
        .forEach(candidate -> present.append((char) candidate));
    String whole =
        head.length() < CHUNK
            ? head
            : head.substring(0, Math.max(head.lastIndexOf('\n'), head.lastIndexOf('\r')) + 1);
    char best = ',';
    double bestScore = -1;
    for (int i = 0; i < present.length(); i++) {
      double score = score(whole, present.charAt(i), guard);
      if (score > bestScore) {
        best = present.charAt(i);
        bestScore = score;
      }
    }
    if (best == ' ' && commasPartNamesAndRows(whole, guard)) {
      return ',';
    }
    return best == '\t' && mixesSpacesWithTabs(whole, guard) ? ' ' : best;
  }

  /** Spaces would read "Sample 10,2" as a word and a number with a decimal comma. */
  private static boolean commasPartNamesAndRows(String head, ReadLimits guard) {
    List<Line> lines = sample(head, ',', guard);
    return !lines.isEmpty()
        && lines.get(0).count() > 1
        && Cells.cells(lines.get(0)).stream().skip(1).anyMatch(cell -> cell.matches("\\p{L}.*"))
        && lines.stream().allMatch(line -> line.count() == lines.get(0).count());
  }

  /** Whether spaces part some cells too. Those inside names and labels do not count. */
  private static boolean mixesSpacesWithTabs(String head, ReadLimits guard) {
    if (head.indexOf(' ') < 0) {
      return false;
    }
    List<Line> byTabs = sample(head, '\t', guard);
    List<Line> byBoth = sample(head.replace('\t', ' '), ' ', guard);
    int usual = Lines.usualCount(byBoth, Line::count);
    List<Line> table = byBoth.stream().dropWhile(line -> line.count() != usual).toList();
    if (table.isEmpty() || table.stream().anyMatch(line -> line.count() != usual)) {
      return false;
    }
    List<Line> same =
        byTabs.stream().filter(line -> line.number() >= table.get(0).number()).toList();
    return same.stream().anyMatch(line -> line.width() != same.get(0).width())
        || same.stream()
            .anyMatch(
                line ->
                    IntStream.range(0, line.count())
                        .anyMatch(cell -> SPACED_FRACTIONS.matcher(line.cell(cell)).find()));
  }

  private static Reader tabsAsSpaces(Reader text) {
    return new FilterReader(text) {
      @Override
      public int read(char[] buffer, int offset, int most) throws IOException {
        int count = super.read(buffer, offset, most);
        for (int i = offset; i < offset + count; i++) {
          buffer[i] = buffer[i] == '\t' ? ' ' : buffer[i];
        }
        return count;
      }
    };
  }

  /** Empty if the delimiter cannot split the lines. */
  private static List<Line> sample(String head, char delimiter, ReadLimits guard) {
    try {
      return lines(new StringReader(head), head, delimiter, guard).sample(guard);
    } catch (JobException e) {
      if (e.code() != ErrorCode.INVALID_DATA) {
        throw e;
      }
      return List.of();
    }
  }

  /**
   * How much of a usual line is numbers. A wrong delimiter glues numbers together, or cuts them at
   * their decimal commas, and leaves the header with another width than the rows.
   */
  private static double score(String head, char delimiter, ReadLimits guard) {
    List<Line> sample = sample(head, delimiter, guard);
    if (sample.isEmpty()) {
      return 0;
    }
    int usual = Lines.usualCount(sample, Line::count);
    double digits = 0;
    int rows = 0;
    for (Line line : sample) {
      rows += line.count() == usual ? 1 : 0;
      for (int cell = 0; line.count() == usual && cell < usual; cell++) {
        digits +=
            NumberReader.looksNumeric(line.cell(cell))
                    && !(delimiter == ' ' && line.cell(cell).endsWith(","))
                ? line.cell(cell).length()
                : 0;
      }
    }
    boolean headed =
        usual > 1
            && sample.stream()
                .anyMatch(
                    line ->
                        line.count() >= Math.max(2, usual - 1)
                            && line.count() <= usual + 1
                            && hasWord(line));
    return (1 + digits / Math.max(1, rows)) * (headed ? 4 : 1) * (delimiter == ' ' ? 0.5 : 1);
  }

  private static boolean hasWord(Line line) {
    return IntStream.range(0, line.count())
        .mapToObj(line::cell)
        .anyMatch(cell -> Cells.isWord(cell) && !GLUED_NUMBERS.matcher(cell).matches());
  }
}
