package io.ppls.table.spectra;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static io.ppls.error.Names.quote;

import io.ppls.error.JobException;
import io.ppls.error.Numbers;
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
import java.util.stream.IntStream;

/** Makes a table of single spectra, which must share their axis. */
public final class SpectrumRows {
  /** Of a step: enough for an axis that was printed with fewer digits. */
  private static final double TOLERANCE = 0.02;

  private SpectrumRows() {}

  public static Rows rows(List<Spectrum> spectra, ReadLimits guard, List<String> notes) {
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
    Arrays.stream(first.axis()).forEach(position -> names.add(Numbers.brief(position, 15)));
    Line row = new Line();
    Lines lines =
        Lines.of(
            spectra.size(),
            index -> {
              guard.reserve().accept(0);
              Spectrum spectrum = spectra.get(index);
              row.clear(index + 1L);
              row.add(spectrum.label(), guard);
              properties.forEach(
                  name -> row.add(spectrum.properties().getOrDefault(name, ""), guard));
              for (double value : inOrderOf(first, spectrum, spectrum.values())) {
                row.add(Double.toString(value), guard);
              }
              return row;
            },
            null);
    return new PlainRows(
        new PlainRows.Heading(names, OptionalInt.of(0), "spectrum"),
        lines.sample(guard),
        lines,
        Dialect.DETECTED,
        guard,
        notes);
  }

  private static void requireSameAxis(Spectrum first, Spectrum other) {
    double[] axis = first.axis();
    double[] second = inOrderOf(first, other, other.axis());
    double slack = TOLERANCE * Math.abs(span(first)) / axis.length;
    if (axis.length != second.length) {
      throw differ("axes", first, describe(first), other, describe(other));
    }
    for (int i = 0; i < axis.length; i++) {
      if (Math.abs(axis[i] - second[i]) > slack) {
        throw differ(
            "axes",
            first,
            "a point at " + Numbers.brief(axis[i], 8),
            other,
            "it at " + Numbers.brief(second[i], 8));
      }
    }
  }

  /** By the first letter, since A stands for ABSORBANCE too. */
  private static void requireSameUnit(Spectrum first, Spectrum other) {
    if (!other.unit().isEmpty() && !first.unit().regionMatches(true, 0, other.unit(), 0, 1)) {
      throw differ("units", first, quote(first.unit()), other, quote(other.unit()));
    }
  }

  private static JobException differ(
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
    return axis.length
        + " points from "
        + Numbers.brief(axis[0], 8)
        + " to "
        + Numbers.brief(axis[axis.length - 1], 8);
  }

  private static double[] inOrderOf(Spectrum first, Spectrum other, double[] points) {
    return span(first) * span(other) >= 0
        ? points
        : IntStream.range(0, points.length)
            .mapToDouble(i -> points[points.length - 1 - i])
            .toArray();
  }

  private static double span(Spectrum spectrum) {
    return spectrum.axis()[spectrum.axis().length - 1] - spectrum.axis()[0];
  }
}
