package io.ppls.table.spectra;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static io.ppls.error.Names.quote;
import static io.ppls.error.Numbers.brief;

import io.ppls.error.JobException;
import io.ppls.linalg.Vectors;
import io.ppls.table.cells.Dialect;
import io.ppls.table.cells.Line;
import io.ppls.table.cells.Lines;
import io.ppls.table.cells.ReadLimits;
import io.ppls.table.layout.PlainRows;
import io.ppls.table.layout.Rows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;

/** Makes one row of each spectrum. All must have the same axis. */
public final class SpectrumRows {
  /** Axes may differ by this share of a step, as they do if one was printed with fewer digits. */
  private static final double TOLERANCE = 0.02;

  private SpectrumRows() {}

  public static Rows rows(List<Spectrum> spectra, ReadLimits limits, List<String> notes) {
    Spectrum first = spectra.get(0);
    Spectrum withUnit =
        spectra.stream().filter(each -> !each.unit().isEmpty()).findFirst().orElse(first);
    for (Spectrum spectrum : spectra) {
      requireSameAxis(first, spectrum);
      requireSameUnit(withUnit, spectrum);
    }
    List<String> properties =
        spectra.stream().flatMap(each -> each.properties().keySet().stream()).distinct().toList();
    List<String> names = new ArrayList<>(List.of("sample"));
    names.addAll(properties);
    Arrays.stream(first.axis()).forEach(position -> names.add(brief(position, 15)));
    Line row = new Line();
    Lines lines =
        Lines.of(
            spectra.size(),
            index -> {
              limits.checkpoint();
              Spectrum spectrum = spectra.get(index);
              row.clear(index + 1L);
              row.add(spectrum.label(), limits);
              properties.forEach(
                  name -> row.add(spectrum.properties().getOrDefault(name, ""), limits));
              for (double value : inOrderOf(first, spectrum, spectrum.values())) {
                row.add(Double.toString(value), limits);
              }
              return row;
            },
            null);
    PlainRows.Heading heading = new PlainRows.Heading(names, OptionalInt.of(0), "spectrum");
    return new PlainRows(heading, lines.sample(limits), lines, Dialect.DETECTED, limits, notes);
  }

  private static void requireSameAxis(Spectrum first, Spectrum other) {
    double[] axis = first.axis();
    double[] second = inOrderOf(first, other, other.axis());
    double slack = TOLERANCE * Math.abs(span(first)) / axis.length;
    if (axis.length != second.length) {
      throw mismatch("axes", first, describe(first), other, describe(other));
    }
    for (int i = 0; i < axis.length; i++) {
      if (Math.abs(axis[i] - second[i]) > slack) {
        String point = "a point at " + brief(axis[i], 8);
        throw mismatch("axes", first, point, other, "it at " + brief(second[i], 8));
      }
    }
  }

  /** Compares only the first letters, since files write both A and ABSORBANCE. */
  private static void requireSameUnit(Spectrum first, Spectrum other) {
    if (!other.unit().isEmpty() && !first.unit().regionMatches(true, 0, other.unit(), 0, 1)) {
      throw mismatch("units", first, quote(first.unit()), other, quote(other.unit()));
    }
  }

  private static JobException mismatch(
      String what, Spectrum first, String has, Spectrum other, String otherHas) {
    return new JobException(
        INVALID_DATA,
        "The spectra's %s differ: %s has %s, but %s has %s. Export them all alike, or take one away.",
        what,
        first.origin(),
        has,
        other.origin(),
        otherHas);
  }

  private static String describe(Spectrum spectrum) {
    double[] axis = spectrum.axis();
    return "%s points from %s to %s"
        .formatted(axis.length, brief(axis[0], 8), brief(axis[axis.length - 1], 8));
  }

  private static double[] inOrderOf(Spectrum first, Spectrum other, double[] points) {
    int last = points.length - 1;
    return span(first) * span(other) >= 0 ? points : Vectors.of(last + 1, i -> points[last - i]);
  }

  private static double span(Spectrum spectrum) {
    return spectrum.axis()[spectrum.axis().length - 1] - spectrum.axis()[0];
  }
}
