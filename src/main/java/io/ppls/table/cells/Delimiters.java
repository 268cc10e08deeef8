package io.ppls.table.cells;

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
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the delimiter of a text file, by trying each on its first lines. */
final class Delimiters {
  /** An earlier candidate wins a tie. */
  private static final List<Character> CANDIDATES = List.of(',', '\t', ';', '|', ' ');

  /** Excel names the delimiter on a line of its own. */
  private static final Pattern SEP_LINE = Pattern.compile("\"?sep=([^\"\\r\\n])\"?(?=[\\r\\n])");

  /** A wrong delimiter leaves such cells. They must not be taken for the words of a header. */
  private static final Pattern GLUED_NUMBERS =
      Pattern.compile("[-+\\d.][-+\\d.eE]*+[,;|\\s][-+\\d.eE,;|\\s]*+");

  private static final Pattern SPACED_FRACTIONS = Pattern.compile("\\d[.,]\\d++ ++-?\\d++[.,]\\d");

  private Delimiters() {}

  static Lines split(TextHead start, @Nullable Character given, ReadLimits limits)
      throws IOException {
    start.requireText();
    String head = start.text().replace("\uFEFF", "");
    Character named = given;
    Matcher sepLine = SEP_LINE.matcher(head);
    if (sepLine.lookingAt()) {
      named = requireNonNullElse(given, sepLine.group(1).charAt(0));
      head = head.substring(sepLine.end());
    }
    char delimiter = named != null ? named : detect(head, limits);
    PushbackReader whole = new PushbackReader(start.rest(), head.length() + 1);
    whole.unread(head.toCharArray());
    return lines(delimiter == ' ' ? tabsAsSpaces(whole) : whole, head, delimiter, limits);
  }

  private static Lines lines(Reader text, String head, char delimiter, ReadLimits limits) {
    boolean padded =
        delimiter != ' ' && delimiter != '\t' && (head.contains(" \"") || head.contains("\" "));
    return new Lines(new CsvLines(text, delimiter, padded, limits)::next, delimiter);
  }

  private static char detect(String head, ReadLimits limits) {
    List<Character> present = CANDIDATES.stream().filter(mark -> head.indexOf(mark) >= 0).toList();
    if (present.isEmpty()
        || (present.equals(List.of(',')) && head.indexOf(',') < head.indexOf('\n'))) {
      return ',';
    }
    // One delimiter that is absent is tried too. It stands for a file of one column.
    Stream<Character> absent = CANDIDATES.stream().filter(mark -> !present.contains(mark)).limit(1);
    String whole =
        head.length() < TextHead.CHUNK
            ? head
            : head.substring(0, Math.max(head.lastIndexOf('\n'), head.lastIndexOf('\r')) + 1);
    char best = ',';
    double bestScore = -1;
    for (char candidate : Stream.concat(present.stream(), absent).toList()) {
      double score = score(whole, candidate, limits);
      if (score > bestScore) {
        best = candidate;
        bestScore = score;
      }
    }
    if (best == ' ' && commasSplitHeaderAndRows(whole, limits)) {
      return ',';
    }
    return best == '\t' && mixesSpacesWithTabs(whole, limits) ? ' ' : best;
  }

  /**
   * Splitting at spaces would misread "Sample 10,2" as a word and a number with a decimal comma.
   */
  private static boolean commasSplitHeaderAndRows(String head, ReadLimits limits) {
    List<Line> lines = sample(head, ',', limits);
    return !lines.isEmpty()
        && lines.get(0).count() > 1
        && lines.get(0).cells().stream().skip(1).anyMatch(cell -> cell.matches("\\p{L}.*"))
        && lines.stream().allMatch(line -> line.count() == lines.get(0).count());
  }

  /** Tells whether spaces separate some cells too. Spaces inside names and labels do not count. */
  private static boolean mixesSpacesWithTabs(String head, ReadLimits limits) {
    if (head.indexOf(' ') < 0) {
      return false;
    }
    List<Line> byTabs = sample(head, '\t', limits);
    List<Line> byBoth = sample(head.replace('\t', ' '), ' ', limits);
    int usual = Lines.usualCellCount(byBoth, Line::count);
    List<Line> table = byBoth.stream().dropWhile(line -> line.count() != usual).toList();
    if (table.isEmpty() || table.stream().anyMatch(line -> line.count() != usual)) {
      return false;
    }
    List<Line> same =
        byTabs.stream().filter(line -> line.number() >= table.get(0).number()).toList();
    return same.stream().anyMatch(line -> line.width() != same.get(0).width())
        || same.stream()
            .flatMap(line -> line.cells().stream())
            .anyMatch(SPACED_FRACTIONS.asPredicate());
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

  /** Returns no lines if the delimiter cannot split the text. */
  private static List<Line> sample(String head, char delimiter, ReadLimits limits) {
    try {
      return lines(new StringReader(head), head, delimiter, limits).sample(limits);
    } catch (JobException e) {
      if (e.code() != ErrorCode.INVALID_DATA) {
        throw e;
      }
      return List.of();
    }
  }

  /**
   * Scores a delimiter by how much of a usual line it reads as numbers. A wrong one glues numbers
   * together or cuts them at their decimal commas, and gives the header another width than the
   * rows.
   */
  private static double score(String head, char delimiter, ReadLimits limits) {
    List<Line> sample = sample(head, delimiter, limits);
    if (sample.isEmpty()) {
      return 0;
    }
    int usual = Lines.usualCellCount(sample, Line::count);
    List<Line> rows = sample.stream().filter(line -> line.count() == usual).toList();
    double digits = 0;
    for (Line line : rows) {
      for (String cell : line.cells()) {
        if (NumberReader.looksNumeric(cell) && !(delimiter == ' ' && cell.endsWith(","))) {
          digits += cell.length();
        }
      }
    }
    boolean hasHeader =
        usual > 1
            && sample.stream()
                .filter(line -> line.count() >= 2 && Math.abs(line.count() - usual) <= 1)
                .anyMatch(Delimiters::hasWord);
    return (1 + digits / Math.max(1, rows.size()))
        * (hasHeader ? 4 : 1)
        * (delimiter == ' ' ? 0.5 : 1);
  }

  private static boolean hasWord(Line line) {
    return line.cells().stream()
        .anyMatch(cell -> Cells.isWord(cell) && !GLUED_NUMBERS.matcher(cell).matches());
  }
}
