package io.ppls.table.layout;

import io.ppls.error.Names;
import io.ppls.table.cells.Axes;
import io.ppls.table.cells.Cells;
import io.ppls.table.cells.Line;
import io.ppls.table.cells.NumberReader;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Skips the rows under a header that hold types, units or a second axis instead of a sample. */
final class ExtraHeaders {
  private static final int MOST_ROWS = 3;

  private ExtraHeaders() {}

  static List<Line> skip(List<Line> lines, List<String> notes) {
    int skipped = 0;
    for (; skipped < Math.min(MOST_ROWS, lines.size() - 1); skipped++) {
      Line line = lines.get(skipped);
      List<Line> rows = lines.subList(skipped + 1, lines.size());
      boolean words = isWords(line, rows);
      if (!words && !isSecondAxis(line, rows)) {
        break;
      }
      List<String> filled =
          line.cells().stream().filter(cell -> !cell.isEmpty()).map(Names::quote).toList();
      String kind = words ? "words, such as units or types," : "a second axis";
      notes.add(
          "Skipped line %s, which holds %s and no sample: %s."
              .formatted(line.number(), kind, Names.firstOf(filled, 3, ", ")));
    }
    return lines.subList(skipped, lines.size());
  }

  /** Over a single column of numbers, a word is more likely a faulty cell than a unit. */
  private static boolean isWords(Line line, List<Line> rows) {
    if (line.isComment()
        || IntStream.range(0, line.count()).mapToObj(line::cell).anyMatch(Cells::isNumber)) {
      return false;
    }
    List<String> overNumbers =
        IntStream.range(0, Math.max(line.count(), rows.get(0).count()))
            .filter(cell -> Cells.numbers(Cells.column(rows, cell)).length > 0)
            .mapToObj(line::cell)
            .toList();
    return overNumbers.size() > 1
        && overNumbers.stream().anyMatch(cell -> !NumberReader.meansMissing(cell))
        && overNumbers.stream().noneMatch(ExtraHeaders::isMeantAsNumber);
  }

  private static boolean isMeantAsNumber(String cell) {
    return cell.matches("(?i)[<>≤≥]\\s?[\\d.,]+|[\\d.,]+\\s?%|[-+]?(inf|infinity|∞)");
  }

  private static boolean isSecondAxis(Line line, List<Line> rows) {
    if (line.count() < Axes.FEWEST_POINTS || !isMonotonicInMiddle(line)) {
      return false;
    }
    double[] numbers = Cells.numbers(line.cells());
    // An id or a response beside the axis may have a number of its own.
    int edge = Math.min(2, Math.max(0, (numbers.length - Axes.FEWEST_POINTS) / 2));
    return Axes.isAxis(Arrays.copyOfRange(numbers, edge, numbers.length - edge))
        && (Axes.isTitle(line.cell(0)) || Cells.shareThatFitsColumns(line, rows) < 0.2);
  }

  /** This quick test spares most wide files the parsing of a whole row. */
  private static boolean isMonotonicInMiddle(Line line) {
    int middle = line.count() / 2;
    return Axes.isMonotonic(
        Cells.numbers(IntStream.range(middle - 2, middle + 2).mapToObj(line::cell).toList()));
  }
}
