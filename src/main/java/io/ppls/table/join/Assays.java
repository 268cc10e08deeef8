package io.ppls.table.join;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static io.ppls.error.Names.quote;

import io.ppls.error.JobException;
import io.ppls.table.Levels;
import io.ppls.table.cells.Cells;
import io.ppls.table.cells.Line;
import io.ppls.table.cells.NumberReader;
import io.ppls.table.cells.ReadLimits;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Makes one row of the rows that a reference has for one sample. */
final class Assays {
  private final Side reference;
  private final int[] columns;
  private final Set<Integer> responses;
  private final ReadLimits limits;

  /** A mean is written with a decimal point, whatever mark the reference has. */
  private final NumberReader means = NumberReader.forSample(List.of(), null, '.');

  private final BitSet averagedRows = new BitSet();
  private double widestRange;
  private String widest = "";

  /** Only the given columns are taken from the reference. */
  Assays(Side reference, int[] columns, Set<Integer> responses, ReadLimits limits) {
    this.reference = reference;
    this.columns = columns;
    this.responses = responses;
    this.limits = limits;
  }

  /** Returns a column in which the rows differ, a response if there is one. */
  Optional<Integer> difference(Line row, Line other) {
    return Arrays.stream(columns)
        .filter(
            column ->
                !row.cell(column).equals(other.cell(column))
                    && Cells.number(row.cell(column)) != Cells.number(other.cell(column)))
        .boxed()
        .max(Comparator.comparing(responses::contains));
  }

  /**
   * Missing values are left out of a mean. Text that differs is missing, unless it is a response.
   */
  Line mean(List<Line> rows, String label) {
    averagedRows.set(rows.get(0).row());
    String[] cells = new String[reference.table().names().size()];
    Arrays.fill(cells, "");
    Arrays.stream(columns).forEach(column -> cells[column] = mean(rows, column, label));
    Line mean = new Line();
    ReadLimits unreserved = limits.withoutReservations();
    Arrays.stream(cells).forEach(cell -> mean.add(cell, unreserved));
    return mean;
  }

  NumberReader readerOfMeans() {
    return means;
  }

  Optional<String> note() {
    return averagedRows.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "Averaged the rows of each label that the reference repeats (%s).%s"
                .formatted(averagedRows.cardinality(), widest));
  }

  private String mean(List<Line> rows, int column, String label) {
    List<Line> filled =
        rows.stream().filter(row -> !NumberReader.meansMissing(row.cell(column))).toList();
    DoubleSummaryStatistics values = new DoubleSummaryStatistics();
    for (Line row : filled) {
      NumberReader numbers = reference.table().numberReader(row, column);
      if (numbers.read(row, column) == NumberReader.Kind.NUMBER) {
        values.accept(numbers.value());
      } else if (responses.contains(column)) {
        throw new JobException(
            INVALID_DATA,
            "%s of the reference holds %s in %s, which cannot be averaged. Write a plain number or leave the cell empty, or name the mark with --decimal.",
            reference.table().place(row, column),
            quote(row.cell(column)),
            reference.title(column));
      } else {
        return Set.copyOf(Cells.column(filled, column)).size() == 1 ? row.cell(column) : "";
      }
    }
    if (filled.isEmpty()) {
      return "";
    }
    if (responses.contains(column) && values.getMax() - values.getMin() > widestRange) {
      widestRange = values.getMax() - values.getMin();
      widest =
          " Those of %s differ most, from %s to %s in %s."
              .formatted(
                  label,
                  Levels.name(values.getMin()),
                  Levels.name(values.getMax()),
                  reference.title(column));
    }
    return Double.toString(values.getAverage());
  }
}
