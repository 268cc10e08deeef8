package io.ppls.table.join;

import static io.ppls.error.Names.quote;

import io.ppls.table.cells.Cells;
import io.ppls.table.cells.Line;
import io.ppls.table.cells.NumberReader;
import io.ppls.table.layout.Rows;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A reference of labels and one response, or of the response alone, without a line of names. */
public record HeaderlessReference(Rows table, String response) implements Rows {
  /** The table must have been read as one without a header. */
  public boolean fits() {
    int last = table.names().size() - 1;
    List<Line> rows = table.sample();
    return (last == 0 || (last == 1 && new Side(table, rows).holdsLabels(0)))
        && !rows.isEmpty()
        && !Cells.isLabelTitle(rows.get(0).cell(0))
        && Cells.isNumber(rows.get(0).cell(last));
  }

  @Override
  public List<String> names() {
    return hasLabels() ? List.of("", response) : List.of(response);
  }

  @Override
  public List<Line> sample() {
    return table.sample();
  }

  @Override
  public @Nullable Line next() {
    return table.next();
  }

  @Override
  public NumberReader numberReader(Line row, int column) {
    return table.numberReader(row, column);
  }

  @Override
  public String place(Line row, int column) {
    return table.place(row, column);
  }

  @Override
  public OptionalInt labelColumn() {
    return hasLabels() ? OptionalInt.of(0) : OptionalInt.empty();
  }

  @Override
  public List<String> notes() {
    String note =
        "It has no header, so %s was taken as %s."
            .formatted(
                hasLabels() ? "its first column labels the samples, and its second" : "its column",
                quote(response));
    return Stream.concat(table.notes().stream(), Stream.of(note)).toList();
  }

  private boolean hasLabels() {
    return table.names().size() == 2;
  }
}
