package io.ppls.table.spectra;

import static io.ppls.error.Numbers.brief;

import io.ppls.table.cells.Dialect;
import io.ppls.table.cells.Line;
import io.ppls.table.cells.Lines;
import io.ppls.table.cells.ReadLimits;
import io.ppls.table.layout.PlainRows;
import io.ppls.table.layout.Rows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;

/** Makes one row of each spectrum. */
final class SpectrumRows {
  private SpectrumRows() {}

  static Rows rows(
      List<Spectrum> read, List<String> expected, ReadLimits limits, List<String> notes) {
    Units.requireSame(read);
    List<Spectrum> spectra = CommonAxis.of(AxisOrder.ordered(read, notes), expected, limits, notes);
    Map<String, String[]> concentrations =
        ConcentrationColumns.of(spectra, expected, limits, notes);
    boolean labelled = !spectra.get(0).label().isEmpty();
    List<String> names = new ArrayList<>(labelled ? List.of("sample") : List.of());
    names.addAll(concentrations.keySet());
    Arrays.stream(spectra.get(0).axis()).forEach(position -> names.add(brief(position, 15)));
    Line row = new Line();
    Lines lines =
        Lines.of(
            spectra.size(),
            index -> {
              limits.checkpoint();
              row.clear(index + 1L);
              if (labelled) {
                row.add(spectra.get(index).label(), limits);
              }
              concentrations.values().forEach(cells -> row.add(cells[index], limits));
              for (double value : spectra.get(index).values()) {
                row.add(Double.toString(value), limits);
              }
              return row;
            },
            null);
    PlainRows.Heading heading =
        new PlainRows.Heading(
            names, labelled ? OptionalInt.of(0) : OptionalInt.empty(), "spectrum");
    return new PlainRows(heading, lines.sample(limits), lines, Dialect.DETECTED, limits, notes);
  }
}
