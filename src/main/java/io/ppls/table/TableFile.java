package io.ppls.table;

import static io.ppls.error.ErrorCode.RAGGED_ROWS;
import static io.ppls.error.Names.quote;

import io.ppls.error.JobException;
import io.ppls.table.NumberReader.Kind;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;

/**
 * A user's file, opened: its column names, and a cursor over its rows. Every reader goes through
 * it.
 */
public final class TableFile {
  private final List<String> notes = new ArrayList<>();
  private final Lines lines;
  private final List<Line> sample;
  private final List<String> names;
  private final ColumnNames index;
  private final NumberReader numbers;

  /** Cells that a row must have; the rest belong to empty columns at the end. */
  private final int width;

  private Line line = new Line();
  private int nextInSample;
  private int row;

  /** The expected names only help to find the header. */
  public TableFile(InputStream file, Dialect dialect, List<String> expected, Guard guard)
      throws IOException {
    this.lines = FileKinds.open(file, dialect, guard, notes);
    List<Line> first = lines.sample(guard);
    Header header = Header.find(first, dialect.headerLine(), expected, lines.delimiter() == null);
    Guard.require(header.names().size(), guard.maxColumns(), "columns", "limits.columns");
    guard.reserve().accept(256L * header.names().size());
    if (header.index() > 0 && dialect.headerLine() == null) {
      notes.add(
          "Took line "
              + first.get(header.index()).number
              + " as the header and skipped what is above it; --header-line chooses another.");
    }
    this.sample = first.subList(header.index() + 1, first.size());
    List<String> given = header.names().stream().map(ColumnNames::shortest).toList();
    this.names = dialect.numberDuplicates() ? ColumnNames.numberDuplicates(given) : given;
    this.index = new ColumnNames(names);
    this.numbers = NumberReader.forSample(sample, lines.delimiter(), dialect.decimal());
    int named = names.size();
    while (named > 0 && names.get(named - 1).isEmpty()) {
      named--;
    }
    this.width = lines.delimiter() == null ? 0 : named;
  }

  /** What was assumed about the file. */
  public List<String> notes() {
    return List.copyOf(notes);
  }

  public boolean hasColumn(String name) {
    return !index.all(name).isEmpty();
  }

  List<String> names() {
    return names;
  }

  public ColumnSelector selector() {
    return new ColumnSelector(index);
  }

  ColumnNames index() {
    return index;
  }

  /** The first rows. Reading their cells does not move the cursor. */
  List<Line> sample() {
    return sample;
  }

  Kind read(Line any, int column) {
    return numbers.read(any, column);
  }

  /** The column that names the rows, if the layout itself tells. */
  OptionalInt knownLabelColumn() {
    return OptionalInt.empty();
  }

  /** Of the current row among the file's samples, from 1. */
  int rowNumber() {
    return row;
  }

  /** Moves to the next row; false at the end. */
  boolean next() {
    Line next;
    do {
      next = nextInSample < sample.size() ? sample.get(nextInSample++) : lines.next();
    } while (next != null && next.count() != names.size() && isComment(next));
    if (next == null) {
      return false;
    }
    line = next;
    row++;
    if (line.count() < width || line.width() > names.size()) {
      throw new JobException(
          RAGGED_ROWS,
          "%s has %d cells, but the header has %d. Give every row one cell per column, or name the --delimiter or --header-line.",
          place(),
          line.count(),
          names.size());
    }
    return true;
  }

  Kind read(int column) {
    return numbers.read(line, column);
  }

  /** Of the cell read last. */
  double value() {
    return numbers.value();
  }

  String text(int column) {
    return line.cell(column);
  }

  /** Why the current row's cell cannot stand in a numeric column. */
  String fault(int column, Kind kind, String remedyForText) {
    String cell =
        place() + ", column " + quote(names.get(column)) + " holds " + quote(text(column));
    if (kind == Kind.AMBIGUOUS) {
      return cell
          + ", which could be a fraction or a thousand. Say which mark is the decimal one: --decimal point or --decimal comma.";
    }
    return NumberReader.looksNumeric(text(column))
        ? cell
            + ", but other cells have the other decimal mark. Correct it, or name the mark with --decimal."
        : cell + ", which is not a number. " + remedyForText;
  }

  private String place() {
    return "Row " + row + " (line " + line.number + ")";
  }

  private static boolean isComment(Line line) {
    return line.cell(0).startsWith("#") && !line.cell(0).startsWith("#N");
  }
}
