package io.ppls.table.spectra;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static io.ppls.error.Names.quote;

import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.table.ColumnNames;
import io.ppls.table.cells.Axes;
import io.ppls.table.cells.Cells;
import io.ppls.table.cells.Dialect;
import io.ppls.table.cells.Line;
import io.ppls.table.cells.NumberReader;
import io.ppls.table.cells.NumberReader.Kind;
import io.ppls.table.cells.ReadLimits;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** One spectrum as instruments export it: a block of notes, then columns or rows of numbers. */
final class TextExport {
  private static final Pattern DATA_MARKER =
      Pattern.compile("(?i)\\W*+(begin[\\w ]{0,30})?data\\W*+");
  private static final Pattern AXIS_UNIT =
      Pattern.compile("(?i)[#\\s]*+x[ _-]?(axis[ _]?)?(units?|mode)[\\s:=,;]++(.{1,80})");
  private static final Pattern VALUE_UNIT =
      Pattern.compile(
          "(?i)[#\\s]*+(y[ _-]?(axis[ _]?)?|data |measurement ?|photometric )?(units?|mode|type|(?<=t))[\\s:=,;]++(.{1,80})");

  private final NumberBlock block;
  private final ExportColumns columns;

  private TextExport(NumberBlock block, ReadLimits limits) {
    this.block = block;
    this.columns = new ExportColumns(block, limits);
  }

  /** Splits a file's text into lines, without the padding that instruments leave in it. */
  static List<String> lines(String text) {
    return text.replace("\uFEFF", "")
        .replace("\0", "")
        .replace("\u001A", "")
        .replace('\u00A0', ' ')
        .lines()
        .toList();
  }

  /** Finds nothing unless the lines hold numbers along an axis, and no table of samples. */
  static Optional<TextExport> inColumns(List<String> lines, ReadLimits limits) {
    return NumberBlock.inColumns(lines, limits).flatMap(block -> of(block, limits));
  }

  static Optional<TextExport> find(List<String> lines, ReadLimits limits) {
    return inColumns(lines, limits)
        .or(
            () ->
                NumberBlock.inRows(lines, limits)
                    .flatMap(block -> of(block, limits))
                    .filter(
                        export ->
                            export.block.width() == 2 || export.columns.nameOneMeasurement()));
  }

  private static Optional<TextExport> of(NumberBlock block, ReadLimits limits) {
    TextExport export = new TextExport(block, limits);
    ExportColumns columns = export.columns;
    // A table of samples and their reference values has the same shape.
    boolean ofSamples = !block.isInRows() && Cells.isLabelTitle(columns.titles().get(0));
    return ofSamples
            || columns.others().isEmpty()
            || !AxisOrder.isNearlyOrdered(block.column(columns.axis()))
        ? Optional.empty()
        : Optional.of(export);
  }

  /** Tells whether the file could just as well be a list of samples, or several spectra. */
  boolean isDoubtful() {
    return (columns.areNamed() && !columns.hasAxisTitle() && columns.counts(columns.axis()))
        || !holdsOneSample();
  }

  private boolean holdsOneSample() {
    if (columns.others().size() == 1 || columns.nameOneMeasurement()) {
      return true;
    }
    return columns.areNamed()
        ? block.above().size() > 1 && columns.holdCountsAndRatio()
        : followsDataMarker() || columns.holdCountsAndRatio();
  }

  /** Tells whether a file on its own is one spectrum, and no table with the expected columns. */
  boolean isNoTable(List<String> expected, ReadLimits limits) {
    if (block.points().size() < Axes.FEWEST_POINTS
        || !holdsOneSample()
        || namesAny(expected, limits)) {
      return false;
    }
    if (block.isInRows()) {
      // A header of wavelengths and one sample are a table as they stand, unless notes follow.
      return block.width() > 2
          ? columns.hasAxisTitle()
          : !block.below().isEmpty() && block.rowNames().get(0).isEmpty();
    }
    boolean couldBeColumnNumbers = expected.size() <= block.width();
    return columns.hasAxisTitle()
        || (!columns.counts(columns.axis())
            && (!couldBeColumnNumbers
                || (!columns.areNamed()
                    && followsDataMarker()
                    && expected.stream().noneMatch(Cells::isNumber))));
  }

  /** A response or a further predictor may head a column, or a line above or below the numbers. */
  private boolean namesAny(List<String> expected, ReadLimits limits) {
    Stream<String> firstCells =
        Stream.concat(block.above().stream(), block.below().stream())
            .map(line -> block.separator().split(Names.shorten(line), 0, limits).cell(0));
    return new ColumnNames(Stream.concat(columns.titles().stream(), firstCells).toList())
            .countOf(expected)
        > 0;
  }

  private boolean followsDataMarker() {
    List<String> above = block.above();
    return above.subList(Math.max(0, above.size() - 2), above.size()).stream()
        .anyMatch(DATA_MARKER.asMatchPredicate());
  }

  /** Says which column was taken, if there was a choice. */
  Optional<String> choice() {
    if (block.width() == 2) {
      return Optional.empty();
    }
    return Optional.of(
        "Took %s as the spectrum and %s as its axis, and skipped the others."
            .formatted(describe(columns.values()), describe(columns.axis())));
  }

  private String describe(int column) {
    String title = columns.titles().get(column);
    return "%s %d of %d%s"
        .formatted(
            block.isInRows() ? "row" : "column",
            column + 1,
            block.width(),
            title.isEmpty() ? "" : " (" + quote(title) + ")");
  }

  /** Refuses a spectrum with a faulty line. */
  Spectrum spectrum(Dialect dialect, ReadLimits limits) {
    requireOneBlock();
    List<Line> points = block.points();
    limits.requireColumns(points.size());
    limits.reserve(256 + 16L * points.size());
    NumberReader numbers =
        NumberReader.forSample(points, block.separator().mark(), dialect.decimal());
    int column = columns.values();
    double[] axis = new double[points.size()];
    double[] values = new double[points.size()];
    for (int i = 0; i < axis.length; i++) {
      Line point = points.get(i);
      axis[i] = read(numbers, point, columns.axis());
      values[i] = read(numbers, point, column);
      if (!Double.isFinite(axis[i])
          || point.count() < block.width()
          || point.width() > block.width()) {
        throw faulty(point);
      }
    }
    Units units =
        Units.ofColumns(
            unit(columns.axis(), AXIS_UNIT, text -> !Units.axisMeaning(text).isEmpty()),
            unit(column, VALUE_UNIT, text -> block.width() == 2 && Quantity.of(text).isResult()));
    return new Spectrum(columns.titles().get(column), "the file", axis, values, units, List.of());
  }

  private void requireOneBlock() {
    List<Line> points = block.points();
    if (block.stray() > 0) {
      throw new JobException(
          INVALID_DATA,
          "Lines %d to %d hold a spectrum, but text parts them from more numbers in line %d. Correct it, or save each spectrum on its own.",
          points.get(0).number(),
          points.get(points.size() - 1).number(),
          block.stray());
    }
    if (block.separator() == Separator.COMMA
        && block.width() > 2
        && !columns.areNamed()
        && points.stream()
            .flatMap(point -> point.cells().stream())
            .noneMatch(cell -> cell.contains("."))) {
      throw new JobException(
          INVALID_DATA,
          "The commas in line %d could part columns or mark decimals. Name the columns, or export it with semicolons or tabs.",
          points.get(0).number());
    }
  }

  private double read(NumberReader numbers, Line point, int column) {
    Kind kind = numbers.read(point, column);
    if (kind == Kind.AMBIGUOUS) {
      throw new JobException(
          INVALID_DATA,
          "Line %d holds what could be a fraction or a thousand. Use --decimal point or --decimal comma.",
          point.number());
    }
    if (kind != Kind.NUMBER && kind != Kind.MISSING) {
      throw faulty(point);
    }
    return numbers.value();
  }

  private JobException faulty(Line point) {
    return block.isInRows()
        ? new JobException(
            INVALID_DATA,
            "Line %d does not hold one number for each position of the axis. Correct it, or export the file again.",
            point.number())
        : new JobException(
            INVALID_DATA,
            "Line %d holds %s, not %d numbers like the others. Correct it, or export the file again.",
            point.number(),
            Names.some(point.cells()),
            block.width());
  }

  /** Takes the column's name if that tells, and else a note such as "YUNITS: absorbance". */
  private String unit(int column, Pattern note, Predicate<String> tells) {
    Stream<String> noted =
        block.above().stream()
            .map(line -> note.matcher(line.strip()))
            .filter(Matcher::matches)
            .map(match -> match.group(match.groupCount()));
    return Stream.concat(Stream.of(columns.name(column)), noted)
        .filter(tells)
        .findFirst()
        .orElse(columns.name(column));
  }
}
