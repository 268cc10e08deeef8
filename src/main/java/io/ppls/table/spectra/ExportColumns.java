package io.ppls.table.spectra;

import io.ppls.error.Names;
import io.ppls.table.cells.Axes;
import io.ppls.table.cells.Line;
import io.ppls.table.cells.ReadLimits;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The columns of an instrument's export: their names, and which hold the axis and the spectrum. */
final class ExportColumns {
  /** The names and their units take at most this many lines. */
  private static final int HEADER_LINES = 3;

  private static final Pattern AXIS =
      Pattern.compile("(?i)[#\\s]*+(wave|wvl|wellen|longueur|longitud de onda|nanomet|micromet).*");
  private static final Pattern AXIS_UNIT =
      Pattern.compile("(?i).*[(\\[/] ?(nm|[uµμ]m|cm\\^?-1|1/cm)[)\\]]?");
  private static final Pattern PIXEL =
      Pattern.compile("(?i)[#\\s]*+(pix|index|channel|chan\\b|point|no\\b|nr\\b).*");
  private static final Pattern UNIT = Pattern.compile("[(\\[].*|%|nm");

  /** These stand for wavelength, dark, reference, sample and processed. */
  private static final Pattern INITIALS = Pattern.compile("W( D)?( R)? S P");

  /** This is in nanometres, but wavenumbers are seldom lower either. */
  private static final double SHORTEST_WAVELENGTH = 150;

  private final NumberBlock block;
  private final List<String> titles;
  private final List<String> names;
  private final int axis;
  private final List<Integer> others;

  ExportColumns(NumberBlock block, ReadLimits limits) {
    this.block = block;
    List<List<String>> header =
        block.isInRows() ? List.of(block.rowNames()) : header(block, limits);
    this.titles = header.isEmpty() ? Collections.nCopies(block.width(), "") : header.get(0);
    this.names =
        IntStream.range(0, block.width())
            .mapToObj(
                column ->
                    header.stream()
                        .map(line -> line.get(column))
                        .collect(Collectors.joining(" "))
                        .strip())
            .toList();
    this.axis =
        IntStream.range(0, block.width() - 1)
            .filter(column -> isAxisTitle(names.get(column)))
            .findFirst()
            .orElse(startsWithPixels() ? 1 : 0);
    this.others =
        IntStream.range(axis + 1, block.width())
            .filter(
                column ->
                    block.width() == 2 || !(isAxisTitle(names.get(column)) || isPixels(column)))
            .boxed()
            .toList();
  }

  int axis() {
    return axis;
  }

  /** Returns the columns that could hold the spectrum. */
  List<Integer> others() {
    return others;
  }

  /** Returns the last column named as a result, or else the last that is about the sample. */
  int values() {
    return last(Quantity::isResult)
        .or(() -> last(quantity -> !quantity.isAuxiliary()))
        .orElse(others.get(others.size() - 1));
  }

  /** Returns the first line of each column's name. */
  List<String> titles() {
    return titles;
  }

  /** Returns the name with its unit, or the empty string. */
  String name(int column) {
    return names.get(column);
  }

  boolean areNamed() {
    return others.stream().anyMatch(column -> !titles.get(column).isEmpty());
  }

  boolean hasAxisTitle() {
    return isAxisTitle(names.get(axis));
  }

  /** Tells whether the names are those of the steps of one measurement, and not of samples. */
  boolean nameOneMeasurement() {
    if (INITIALS.matcher(String.join(" ", titles)).matches()) {
      return true;
    }
    List<Quantity> all = others.stream().map(column -> Quantity.of(names.get(column))).toList();
    List<Quantity> ofSample =
        all.stream().filter(each -> !each.isAuxiliary() && each != Quantity.UNKNOWN).toList();
    boolean allKnown = !all.contains(Quantity.UNKNOWN);
    List<Quantity> results = all.stream().filter(Quantity::isResult).toList();
    boolean hasDark = all.contains(Quantity.DARK);
    boolean hasReference = all.contains(Quantity.REFERENCE);
    if (hasRepeats(ofSample)) {
      // A result or a signal may come in several forms, but so it does for several samples.
      boolean oneTarget = Collections.frequency(all, Quantity.TARGET) == 1;
      return allKnown
          && hasReference
          && !results.isEmpty()
          && (oneTarget || (hasDark && !hasRepeats(results)));
    }
    if (allKnown) {
      return !ofSample.isEmpty();
    }
    return results.isEmpty()
        ? hasDark && hasReference && Collections.frequency(all, Quantity.UNKNOWN) == 1
        : hasDark || hasReference;
  }

  private static boolean hasRepeats(List<Quantity> quantities) {
    return Set.copyOf(quantities).size() < quantities.size();
  }

  /** Tells whether the last column is as small as a ratio, and another as large as raw counts. */
  boolean holdCountsAndRatio() {
    double last = typicalSize(others.get(others.size() - 1));
    return last <= 150
        && others.stream().anyMatch(column -> typicalSize(column) >= Math.max(500, 50 * last));
  }

  /** Tells whether the column counts up in ones from a number too low for a wavelength. */
  boolean counts(int column) {
    double[] numbers = block.column(column);
    return numbers.length > 1
        && Math.min(numbers[0], numbers[numbers.length - 1]) < SHORTEST_WAVELENGTH
        && IntStream.range(1, numbers.length)
            .allMatch(i -> Math.abs(numbers[i] - numbers[i - 1]) == 1);
  }

  private boolean startsWithPixels() {
    if (block.width() < 3 || !(isPixels(0) || counts(0))) {
      return false;
    }
    return AxisOrder.isNearlyOrdered(block.column(1));
  }

  private boolean isPixels(int column) {
    return PIXEL.matcher(names.get(column)).matches() && counts(column);
  }

  private double typicalSize(int column) {
    double[] sizes = Arrays.stream(block.column(column)).map(Math::abs).sorted().toArray();
    return sizes.length == 0 ? 0 : sizes[sizes.length / 2];
  }

  private Optional<Integer> last(Predicate<Quantity> wanted) {
    return others.stream()
        .filter(column -> wanted.test(Quantity.of(names.get(column))))
        .reduce((earlier, later) -> later);
  }

  private static boolean isAxisTitle(String name) {
    return Axes.isTitle(name) || AXIS.matcher(name).matches() || AXIS_UNIT.matcher(name).matches();
  }

  /** Returns the lines just above the numbers that have a cell for each column. */
  private static List<List<String>> header(NumberBlock block, ReadLimits limits) {
    List<List<String>> lines = new ArrayList<>();
    List<String> above = block.above();
    for (int i = above.size() - 1; i >= Math.max(0, above.size() - HEADER_LINES); i--) {
      Optional<List<String>> cells = cells(above.get(i), block, limits);
      if (cells.isPresent()) {
        lines.add(0, cells.get());
      } else if (above.get(i).chars().anyMatch(Character::isLetterOrDigit)) {
        break;
      }
    }
    // A note may have as many words as there are columns.
    while (lines.size() > 1
        && lines.get(0).stream().noneMatch(ExportColumns::isAxisTitle)
        && !(lines.size() == 2 && UNIT.matcher(lines.get(1).get(0)).matches())) {
      lines.remove(0);
    }
    return lines;
  }

  private static Optional<List<String>> cells(String line, NumberBlock block, ReadLimits limits) {
    String text = line.replaceFirst("^\\s*+#\\s*+", "");
    if (text.length() > 2000 || text.chars().noneMatch(Character::isLetter)) {
      return Optional.empty();
    }
    Stream<Line> ways =
        Stream.of(block.separator().split(text, 0, limits), Separator.COMMA.split(text, 0, limits));
    if (block.separator() == Separator.SPACES || block.separator() == Separator.TAB) {
      // Names may hold single spaces, or have one before their unit.
      ways =
          Stream.concat(
              ways,
              Stream.of(
                      text.strip().replaceAll("\\s{2,}+|\t", "\t"),
                      text.strip().replaceAll("\\s++(?![(\\[]|%(\\s|$))", "\t"))
                  .map(tabbed -> Separator.TAB.split(tabbed, 0, limits)));
    }
    return ways.filter(cells -> cells.width() == block.width())
        .map(cells -> cells.cells().subList(0, block.width()).stream().map(Names::shorten).toList())
        .filter(cells -> !cells.get(0).matches(".*[:=].*"))
        .findFirst();
  }
}
