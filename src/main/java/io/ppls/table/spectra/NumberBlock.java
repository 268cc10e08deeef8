package io.ppls.table.spectra;

import io.ppls.table.cells.Axes;
import io.ppls.table.cells.Cells;
import io.ppls.table.cells.Line;
import io.ppls.table.cells.Lines;
import io.ppls.table.cells.NumberReader;
import io.ppls.table.cells.ReadLimits;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The numbers of a text file, between any notes above and below them.
 *
 * @param points one line for each position of the axis, even if the file has them side by side
 * @param width how many numbers a point should have
 * @param above the lines above the numbers that are not blank
 * @param below those below them
 * @param rowNames if the points stand side by side, the text before each row of numbers
 * @param stray a line outside the block that looks like one of its points, or 0
 */
record NumberBlock(
    List<Line> points,
    int width,
    Separator separator,
    List<String> above,
    List<String> below,
    List<String> rowNames,
    int stray) {
  /** An instrument writes no more columns than this about one sample. */
  private static final int MOST_COLUMNS = 12;

  private static final int LONGEST_POINT = 40 * MOST_COLUMNS;
  private static final int FEWEST_POINTS = 3;

  /** The separator is chosen on at most this many lines. */
  private static final int LINES_TRIED = 40;

  private static final Pattern STARTS_WITH_NUMBER =
      Pattern.compile(
          "[\\s\"]*+[-+−]?[.,]?\\d[\\d.,]*+([eE][-+]?\\d++)?([\\s;|\"]|$|(?<=,)|(?<=[eE].{1,4}),)");

  /** Finds the longest run of lines with a few numbers each. */
  static Optional<NumberBlock> inColumns(List<String> text, ReadLimits limits) {
    int[] numeric =
        IntStream.range(0, text.size())
            .filter(
                i ->
                    text.get(i).length() <= LONGEST_POINT
                        && STARTS_WITH_NUMBER.matcher(text.get(i)).lookingAt())
            .toArray();
    if (numeric.length < FEWEST_POINTS) {
      return Optional.empty();
    }
    // The lines are spread out, as a list of other numbers may come before or after the points.
    int[] tried =
        IntStream.iterate(0, i -> i < numeric.length, i -> i + 1 + numeric.length / LINES_TRIED)
            .map(i -> numeric[i])
            .toArray();
    Separator separator =
        best(each -> (int) split(text, tried, each, limits).filter(NumberBlock::isPoint).count());
    List<Line> lines = split(text, numeric, separator, limits).toList();
    int width =
        Lines.usualCellCount(lines.stream().filter(NumberBlock::isPoint).toList(), Line::width);
    Predicate<Line> isFull = line -> line.width() == width && isPoint(line);
    List<Line> run = longestRun(lines, text, isFull);
    if (width > MOST_COLUMNS || run.stream().filter(isFull).count() < Math.max(2, run.size() / 2)) {
      return Optional.empty();
    }
    List<Line> points = withoutCount(withoutNumberedNotes(run, isFull));
    int first = (int) points.get(0).number();
    int last = (int) points.get(points.size() - 1).number();
    List<Line> outside =
        lines.stream()
            .filter(line -> line.number() < first || line.number() > last)
            .filter(isFull)
            .toList();
    int stray =
        outside.stream()
            .filter(line -> outside.size() >= Axes.FEWEST_POINTS || continues(points, line))
            .mapToInt(line -> (int) line.number())
            .findFirst()
            .orElse(0);
    return points.size() < FEWEST_POINTS
        ? Optional.empty()
        : Optional.of(
            new NumberBlock(
                points,
                width,
                separator,
                filled(text.subList(0, first - 1)),
                filled(text.subList(last, text.size())),
                List.of(),
                stray));
  }

  /** Finds a few long lines of numbers, each perhaps after a name, and turns them into columns. */
  static Optional<NumberBlock> inRows(List<String> text, ReadLimits limits) {
    int[] wide =
        IntStream.range(0, text.size())
            .filter(i -> isMostlyDigits(text.get(i)))
            .limit(4 * MOST_COLUMNS)
            .toArray();
    if (wide.length < 2 || wide.length == 4 * MOST_COLUMNS) {
      return Optional.empty();
    }
    int[] tried =
        IntStream.of(wide)
            .boxed()
            .sorted(Comparator.comparingInt(i -> -text.get(i).length()))
            .limit(2)
            .mapToInt(Integer::intValue)
            .toArray();
    Separator separator =
        best(
            each ->
                split(text, tried, each, limits)
                        .allMatch(line -> numbersAtEnd(line) >= Axes.FEWEST_POINTS)
                    ? 1
                    : 0);
    List<Line> rows =
        split(text, wide, separator, limits)
            .filter(line -> numbersAtEnd(line) >= Axes.FEWEST_POINTS)
            .toList();
    if (rows.size() < 2 || rows.size() > MOST_COLUMNS) {
      return Optional.empty();
    }
    Line axis = rows.get(0);
    int count = numbersAtEnd(axis);
    // Splitting drops the empty cells that leading tabs stand for.
    long indent = text.get((int) axis.number() - 1).chars().takeWhile(c -> c == '\t').count();
    List<String> names = new ArrayList<>();
    int[] starts = new int[rows.size()];
    for (int row = 0; row < starts.length; row++) {
      Line line = rows.get(row);
      // A row's name may be a number, and stands under that of the axis.
      boolean aligned = line.width() == axis.width() || line.width() == axis.width() + indent;
      starts[row] = line.width() - (aligned ? count : numbersAtEnd(line));
      names.add(String.join(" ", line.cells().subList(0, starts[row])).strip());
    }
    List<Line> points = new ArrayList<>();
    int longest =
        IntStream.range(0, starts.length)
            .map(row -> rows.get(row).width() - starts[row])
            .max()
            .orElseThrow();
    Line point = new Line();
    for (int i = 0; i < longest; i++) {
      point.clear(rows.get(rows.size() - 1).number());
      for (int row = 0; row < starts.length; row++) {
        if (starts[row] + i < rows.get(row).count()) {
          point.add(rows.get(row), starts[row] + i, limits);
        }
      }
      points.add(point.copy(limits));
    }
    int last = (int) rows.get(rows.size() - 1).number();
    return Optional.of(
        new NumberBlock(
            points,
            rows.size(),
            separator,
            filled(text.subList(0, (int) axis.number() - 1)),
            filled(text.subList(last, text.size())),
            names,
            0));
  }

  boolean isInRows() {
    return !rowNames.isEmpty();
  }

  /** Leaves out the cells that are not finite numbers. */
  double[] column(int column) {
    return Cells.numbers(Cells.column(points, column));
  }

  private static Separator best(ToIntFunction<Separator> score) {
    Separator best = Separator.SEMICOLON;
    int most = 0;
    for (Separator separator : Separator.values()) {
      int points = score.applyAsInt(separator);
      if (points > most) {
        best = separator;
        most = points;
      }
    }
    return best;
  }

  private static Stream<Line> split(
      List<String> text, int[] indices, Separator separator, ReadLimits limits) {
    return IntStream.of(indices).mapToObj(i -> separator.split(text.get(i), i + 1, limits));
  }

  private static boolean isPoint(Line line) {
    return line.width() >= 2 && Cells.isNumber(line.cell(0)) && numbersAtEnd(line) == line.width();
  }

  /** Counts from the first of the numbers and missing values that end the line. */
  private static int numbersAtEnd(Line line) {
    int width = line.width();
    int count = 0;
    for (int cell = width - 1; cell >= 0; cell--) {
      if (Cells.isNumber(line.cell(cell))) {
        count = width - cell;
      } else if (!NumberReader.meansMissing(line.cell(cell))) {
        break;
      }
    }
    return count;
  }

  private static boolean isMostlyDigits(String line) {
    return line.chars().filter(Character::isDigit).count()
        >= Math.max(Axes.FEWEST_POINTS, 2 * line.chars().filter(Character::isLetter).count());
  }

  /** Blank lines and comments do not end a run. */
  private static List<Line> longestRun(
      List<Line> lines, List<String> text, Predicate<Line> isFull) {
    List<Line> longest = List.of();
    long most = 0;
    for (int from = 0, to = 1; to <= lines.size(); to++) {
      if (to == lines.size()
          || text
              .subList((int) lines.get(to - 1).number(), (int) lines.get(to).number() - 1)
              .stream()
              .anyMatch(between -> !isBlank(between) && !between.stripLeading().startsWith("#"))) {
        long full = lines.subList(from, to).stream().filter(isFull).count();
        if (full > most) {
          longest = lines.subList(from, to);
          most = full;
        }
        from = to;
      }
    }
    return longest;
  }

  /** A note at either end may start with a number. A faulty point there continues the axis. */
  private static List<Line> withoutNumberedNotes(List<Line> run, Predicate<Line> isFull) {
    int[] full = IntStream.range(0, run.size()).filter(i -> isFull.test(run.get(i))).toArray();
    int from = full[0];
    int to = full[full.length - 1] + 1;
    while (from > 0 && continues(run.subList(from, to), run.get(from - 1))) {
      from--;
    }
    while (to < run.size() && continues(run.subList(from, to), run.get(to))) {
      to++;
    }
    return run.subList(from, to);
  }

  /** The first line may say how many points follow. */
  private static List<Line> withoutCount(List<Line> points) {
    Line first = points.get(0);
    List<Line> rest = points.subList(1, points.size());
    boolean counts =
        rest.size() >= Axes.FEWEST_POINTS
            && first.cells().contains(String.valueOf(rest.size()))
            && !continues(rest, first);
    return counts ? rest : points;
  }

  /** Tells whether a line above or below the points starts up to three steps beyond that end. */
  private static boolean continues(List<Line> points, Line line) {
    int last = points.size() - 1;
    boolean above = line.number() < points.get(0).number();
    double end = Cells.number(points.get(above ? 0 : last).cell(0));
    double inner = Cells.number(points.get(above ? 1 : last - 1).cell(0));
    double steps = (Cells.number(line.cell(0)) - end) / (end - inner);
    return steps > 0 && steps <= 3;
  }

  private static List<String> filled(List<String> lines) {
    return lines.stream().filter(line -> !isBlank(line)).toList();
  }

  /** A spreadsheet saves an empty row as its separators. */
  private static boolean isBlank(String line) {
    return line.chars().allMatch(c -> c <= ' ' || ",;|\"".indexOf(c) >= 0);
  }
}
