package io.ppls.table.spectra;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static io.ppls.error.Numbers.brief;

import io.ppls.data.Interpolation;
import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.linalg.Vectors;
import io.ppls.table.ColumnNames;
import io.ppls.table.cells.Axes;
import io.ppls.table.cells.Dialect;
import io.ppls.table.cells.Line;
import io.ppls.table.cells.Lines;
import io.ppls.table.cells.ReadLimits;
import io.ppls.table.layout.PlainRows;
import io.ppls.table.layout.Rows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/** Makes one row of each spectrum, on the axis of the first. */
final class SpectrumRows {
  /** Axes may differ by this share of a step, as they do if one was printed with fewer digits. */
  private static final double TOLERANCE = 0.02;

  private SpectrumRows() {}

  static Rows rows(
      List<Spectrum> read, List<String> expected, ReadLimits limits, List<String> notes) {
    Units.requireSame(read);
    List<Spectrum> spectra = onOneAxis(AxisOrder.ordered(read, notes), expected, limits, notes);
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

  private static List<Spectrum> onOneAxis(
      List<Spectrum> spectra, List<String> expected, ReadLimits limits, List<String> notes) {
    Spectrum first = spectra.get(0);
    if (spectra.stream().allMatch(each -> hasAxisOf(first, each))) {
      return spectra.stream()
          .map(each -> each.withPoints(first.axis(), inOrderOf(first, each, each.values())))
          .toList();
    }
    int[] needed = neededPoints(first.axis(), expected);
    double[] axis = Arrays.stream(needed).mapToDouble(i -> first.axis()[i]).toArray();
    List<Spectrum> moved = new ArrayList<>();
    List<String> interpolated = new ArrayList<>();
    List<String> coarser = new ArrayList<>();
    for (Spectrum spectrum : spectra) {
      limits.reserve(8L * axis.length);
      if (hasAxisOf(first, spectrum)) {
        double[] values = inOrderOf(first, spectrum, spectrum.values());
        moved.add(
            spectrum.withPoints(axis, Arrays.stream(needed).mapToDouble(i -> values[i]).toArray()));
        continue;
      }
      Interpolation interpolation = interpolation(spectrum, first, axis);
      moved.add(spectrum.withPoints(axis, interpolation.apply(spectrum.values())));
      interpolated.add(spectrum.origin());
      if (interpolation.isCoarser()) {
        coarser.add(spectrum.origin());
      }
    }
    String loss =
        coarser.isEmpty()
            ? ""
            : " The steps are coarser in %s, where narrow bands are lost and the results may be wrong."
                .formatted(Names.firstOf(coarser, Names.LISTED, ", "));
    notes.add(
        "The spectra's axes differ, so these were interpolated onto that of %s (%s): %s.%s"
            .formatted(
                first.origin(),
                Interpolation.describe(axis),
                Names.firstOf(interpolated, Names.LISTED, ", "),
                loss));
    return moved;
  }

  /** If a model's wavelengths are expected, the other spectra need not reach any further. */
  private static int[] neededPoints(double[] axis, List<String> expected) {
    DoubleSummaryStatistics model =
        new ColumnNames(expected)
            .axes().stream()
                .flatMapToDouble(series -> Arrays.stream(series.positions()))
                .summaryStatistics();
    double low =
        Arrays.stream(axis)
            .filter(position -> position <= model.getMin())
            .max()
            .orElse(Double.NEGATIVE_INFINITY);
    double high =
        Arrays.stream(axis)
            .filter(position -> position >= model.getMax())
            .min()
            .orElse(Double.POSITIVE_INFINITY);
    int[] needed =
        IntStream.range(0, axis.length).filter(i -> axis[i] >= low && axis[i] <= high).toArray();
    return model.getCount() == 0 || needed.length < Axes.FEWEST_POINTS
        ? IntStream.range(0, axis.length).toArray()
        : needed;
  }

  private static Interpolation interpolation(Spectrum spectrum, Spectrum first, double[] axis) {
    try {
      return new Interpolation(spectrum.axis(), axis);
    } catch (JobException shortfall) {
      throw new JobException(
          INVALID_DATA,
          "The spectra's axes differ, and %s does not cover that of %s. %s",
          spectrum.origin(),
          first.origin(),
          String.valueOf(shortfall.getMessage()));
    }
  }

  private static boolean hasAxisOf(Spectrum first, Spectrum other) {
    double[] axis = first.axis();
    double[] second = inOrderOf(first, other, other.axis());
    double slack = TOLERANCE * Math.abs(span(first)) / axis.length;
    return axis.length == second.length
        && IntStream.range(0, axis.length).allMatch(i -> Math.abs(axis[i] - second[i]) <= slack);
  }

  private static double[] inOrderOf(Spectrum first, Spectrum other, double[] points) {
    int last = points.length - 1;
    return span(first) * span(other) >= 0 ? points : Vectors.of(last + 1, i -> points[last - i]);
  }

  private static double span(Spectrum spectrum) {
    return spectrum.axis()[spectrum.axis().length - 1] - spectrum.axis()[0];
  }
}
