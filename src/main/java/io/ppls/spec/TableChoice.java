package io.ppls.spec;

import io.ppls.avro.FitSpec;
import io.ppls.avro.Missing;
import io.ppls.data.Predictors;
import io.ppls.error.FitWarning;
import io.ppls.format.Format;
import io.ppls.table.Table;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The rows and columns of a table that a spec uses, and the spectra among them. */
public record TableChoice(
    Table table, ColumnChoice columns, AxisChoice axes, RowChoice rows, List<String> setAside) {
  static TableChoice of(FitSpec spec, Table table, Format format) {
    ColumnChoice chosen = ColumnChoice.of(spec, table);
    table.requireWholeRows();
    // A row can be dropped by an identifier that only the axes set aside, so any such one will do
    // here.
    OptionalInt label =
        IntStream.concat(
                chosen.label().stream(),
                Arrays.stream(
                        spec.getDropRows() == null || !AxisChoice.setsAside(spec)
                            ? new int[0]
                            : chosen.predictors())
                    .filter(table::isIdentifier))
            .findFirst();
    RowChoice rows =
        RowChoice.of(
            spec,
            table,
            new ColumnChoice(
                chosen.predictors(),
                chosen.categories(),
                chosen.responses(),
                chosen.validation(),
                chosen.weight(),
                label,
                chosen.test()));
    Predictors candidates = table.predictors(rows.kept(), chosen.predictors());
    AxisChoice axes = AxisChoice.of(spec, candidates, rows.kept().length, format);
    ColumnChoice columns = chosen.along(axes, table);
    RowChoice whole =
        spec.getMissing() == Missing.DROP_ROWS ? rows.withoutGaps(table, columns.used()) : rows;
    Double share = spec.getTestRows() == null ? null : spec.getTestRows().getKennardStone();
    return new TableChoice(
        table,
        columns,
        axes,
        share == null
            ? whole
            : new SpanningSplit(
                    spec, table, columns, !axes.axes().isEmpty() && axes.offAxis().length == 0)
                .split(whole, share),
        Arrays.stream(axes.setAside()).mapToObj(candidates.names()::get).toList());
  }

  /** Gives one label per row of the table, or none at all. */
  public List<String> labels() {
    return columns.labels(table);
  }

  List<FitWarning> warnings() {
    return Stream.concat(axes.warnings().stream(), rows.warnings().stream()).toList();
  }
}
