package io.ppls.table.layout;

import static io.ppls.error.ErrorCode.RAGGED_ROWS;

import io.ppls.error.JobException;
import io.ppls.table.ColumnNames;
import io.ppls.table.cells.Dialect;
import io.ppls.table.cells.Line;
import io.ppls.table.cells.Lines;
import io.ppls.table.cells.NumberReader;
import io.ppls.table.cells.ReadLimits;
import java.util.List;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** The rows of one table, each a line with one cell per name. */
public final class PlainRows implements Rows {
  /**
   * The columns that a layout found.
   *
   * @param unit what a message calls the place of a row in the file, such as "line"
   */
  public record Heading(List<String> names, OptionalInt labelColumn, String unit) {}

  private final Heading heading;
  private final List<String> names;
  private final List<Line> sample;
  private final Lines lines;
  private final NumberReader numbers;
  private final List<String> notes;

  /** A row must have this many cells. Any further columns have no name, and may be left out. */
  private final int width;

  private int row;

  /** The notes may still grow while the lines are read. */
  public PlainRows(
      Heading heading,
      List<Line> sample,
      Lines rest,
      Dialect dialect,
      ReadLimits limits,
      List<String> notes) {
    limits.requireColumns(heading.names().size());
    limits.reserve(256L * heading.names().size());
    this.heading = heading;
    this.names =
        dialect.numberDuplicates()
            ? ColumnNames.numberDuplicates(heading.names())
            : heading.names();
    this.sample = sample;
    this.lines = rest.prepend(sample);
    this.numbers = NumberReader.forSample(sample, rest.delimiter(), dialect.decimal());
    this.notes = notes;
    int named = names.size();
    while (named > 0 && names.get(named - 1).isEmpty()) {
      named--;
    }
    this.width = rest.isDelimited() ? named : 0;
  }

  @Override
  public List<String> names() {
    return names;
  }

  @Override
  public List<Line> sample() {
    return sample;
  }

  @Override
  public @Nullable Line next() {
    Line line;
    do {
      line = lines.next();
    } while (line != null && line.count() != names.size() && line.isComment());
    if (line == null) {
      return null;
    }
    line.setRow(++row);
    if (line.count() < width || line.width() > names.size()) {
      throw new JobException(
          RAGGED_ROWS,
          "%s has %d cells, but the header has %d. Give every row one cell per column, or name the --delimiter or --header-line.",
          place(line, 0),
          line.count(),
          names.size());
    }
    return line;
  }

  @Override
  public NumberReader numberReader(Line line, int column) {
    return numbers;
  }

  @Override
  public String place(Line line, int column) {
    return "Row " + line.row() + " (" + heading.unit() + " " + line.number() + ")";
  }

  @Override
  public OptionalInt labelColumn() {
    return heading.labelColumn();
  }

  @Override
  public List<String> notes() {
    return List.copyOf(notes);
  }
}
