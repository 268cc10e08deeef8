package io.ppls.table.layout;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static io.ppls.error.ErrorCode.RAGGED_ROWS;

import io.ppls.error.JobException;
import io.ppls.table.ColumnNames;
import io.ppls.table.cells.Axes;
import io.ppls.table.cells.Cells;
import io.ppls.table.cells.Dialect;
import io.ppls.table.cells.Line;
import io.ppls.table.cells.Lines;
import io.ppls.table.cells.ReadLimits;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/** Reads a table whose samples are columns. That takes the whole of it in memory. */
record Transposition(
    Dialect dialect, List<String> expected, ReadLimits limits, List<String> notes) {
  /**
   * The names are in the first column that is not empty, or in the next one after pandas' index.
   */
  static int nameColumn(List<Line> lines) {
    int column = 0;
    while (column < lines.get(0).count() - 1 && isEmpty(lines, column)) {
      column++;
    }
    Line top = lines.get(0);
    return top.isEmpty(column) && Axes.isTitle(top.cell(column + 1)) ? column + 1 : column;
  }

  Rows read(Lines file) {
    List<Line> lines = withoutRemarks(file.take(Long.MAX_VALUE, limits), file.isDelimited());
    limits.requireColumns(lines.size());
    int nameColumn = nameColumn(lines);
    List<String> names = new ArrayList<>(Cells.column(lines, nameColumn));
    boolean named = !dialect.noHeader() || holdsNames(names);
    int[] samples = sampleColumns(lines, nameColumn, named);
    boolean labelled = named && holdsLabels(lines.get(0), samples, names);
    if (dialect.noHeader() && !(named && hasExpected(names))) {
      if (named) {
        notes.add("Skipped the first column, which holds names or an axis and no sample.");
      }
      names = IntStream.rangeClosed(1, lines.size()).mapToObj(String::valueOf).toList();
    } else if (labelled && (names.get(0).isEmpty() || titlesAxis(names))) {
      names.set(0, new ColumnNames(names).has("sample") ? "" : "sample");
    }
    Line row = new Line();
    Lines rows =
        Lines.of(
            samples.length,
            sample -> {
              limits.checkpoint();
              row.clear(samples[sample] + 1L);
              lines.forEach(line -> row.add(line, samples[sample], limits));
              return row;
            },
            file.delimiter());
    OptionalInt labelColumn = labelled ? OptionalInt.of(0) : OptionalInt.empty();
    PlainRows.Heading heading = new PlainRows.Heading(names, labelColumn, "the file's column");
    return new PlainRows(heading, rows.sample(limits), rows, dialect, limits, notes);
  }

  /** Drops the titles above the table and the remarks below it. */
  private List<Line> withoutRemarks(List<Line> all, boolean delimited) {
    int width = Lines.usualCellCount(all, Line::width);
    int start = 0;
    if (dialect.headerLine() != null) {
      start = Header.indexOfLine(all, dialect.headerLine());
    } else {
      while (isRemark(all.get(start), width)) {
        start++;
      }
    }
    int end = all.size();
    while (end > start + 1 && isRemark(all.get(end - 1), width)) {
      end--;
    }
    if (end < all.size() || (start > 0 && dialect.headerLine() == null)) {
      notes.add(
          "Took lines %s to %s as the table, and skipped the rest."
              .formatted(all.get(start).number(), all.get(end - 1).number()));
    }
    List<Line> lines = new ArrayList<>(all.subList(start, end));
    lines.subList(1, lines.size()).removeIf(line -> line.count() < width && line.isComment());
    if (delimited) {
      // R's write.table leaves out the top left cell.
      if (lines.get(0).count() == width - 1 && !hasExpected(List.of(lines.get(0).cell(0)))) {
        lines.set(0, withEmptyCorner(lines.get(0)));
      }
      lines.forEach(line -> requireWidth(line, width, Math.max(width, lines.get(0).width())));
    }
    return lines;
  }

  private boolean isRemark(Line line, int width) {
    return line.width() < width
        && line.filled() < Math.max(2, width / 2)
        && !Cells.isNumber(line.cell(0))
        && !hasExpected(List.of(line.cell(0)));
  }

  private Line withEmptyCorner(Line line) {
    Line shifted = new Line();
    shifted.clear(line.number());
    shifted.add("", limits);
    IntStream.range(0, line.count()).forEach(cell -> shifted.add(line, cell, limits));
    return shifted;
  }

  private static void requireWidth(Line line, int least, int most) {
    if (line.count() < least || line.width() > most) {
      throw new JobException(
          RAGGED_ROWS,
          "Line %d has %d cells, but most have %d. Give every line one cell per sample, or name the --delimiter or --header-line.",
          line.number(),
          line.count(),
          least);
    }
  }

  /** Some instruments repeat the axis before each spectrum, or add it in another unit. */
  private int[] sampleColumns(List<Line> lines, int nameColumn, boolean named) {
    int width = lines.stream().mapToInt(Line::width).max().orElse(0);
    List<String> axis = Cells.column(lines, nameColumn);
    IntStream.Builder samples = IntStream.builder();
    int axes = 0;
    for (int column = named ? nameColumn + 1 : nameColumn; column < width; column++) {
      limits.reserve(8);
      String title = lines.get(0).cell(column);
      if (named && (Axes.isTitle(title) || repeats(lines, column, nameColumn))) {
        axes++;
        if (title.equals(axis.get(0)) && !repeats(lines, column, nameColumn)) {
          throw new JobException(
              INVALID_DATA,
              "Columns %d and %d hold different axes. Export all spectra on one axis.",
              nameColumn + 1,
              column + 1);
        }
      } else if (!isEmpty(lines, column)) {
        samples.add(column);
      }
    }
    if (axes > 0) {
      notes.add("Skipped the columns that hold the axis again: " + axes + " in all.");
    }
    return samples.build().toArray();
  }

  private static boolean repeats(List<Line> lines, int column, int original) {
    return lines.size() > 2
        && lines.stream().skip(1).allMatch(line -> line.cell(column).equals(line.cell(original)));
  }

  private static boolean isEmpty(List<Line> lines, int column) {
    return lines.stream().allMatch(line -> line.isEmpty(column));
  }

  private static boolean holdsNames(List<String> cells) {
    double[] numbers = Cells.numbers(cells);
    return !Cells.areMostlyNumbers(cells)
        || (Axes.isAxis(numbers) && Math.abs(numbers[1] - numbers[0]) >= 0.1);
  }

  private boolean holdsLabels(Line top, int[] samples, List<String> names) {
    String corner = names.get(0);
    return !hasExpected(List.of(corner))
        && (corner.isEmpty()
            || titlesAxis(names)
            || Cells.isLabelTitle(corner)
            || !Cells.areMostlyNumbers(Arrays.stream(samples).mapToObj(top::cell).toList()));
  }

  private static boolean titlesAxis(List<String> names) {
    return Axes.isTitle(names.get(0))
        || (Axes.mayBeTitle(names.get(0)) && Axes.isAxis(Cells.numbers(names)));
  }

  private boolean hasExpected(List<String> names) {
    return expected.stream().anyMatch(new ColumnNames(names)::has);
  }
}
