package io.ppls.table.spectra;

import static io.ppls.error.ErrorCode.INVALID_DATA;

import io.ppls.data.Interpolation;
import io.ppls.data.Series;
import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.linalg.Vectors;
import io.ppls.table.ColumnNames;
import io.ppls.table.cells.ReadLimits;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Brings the spectra of a folder or of a JCAMP-DX file onto one axis. */
final class CommonAxis {
  /** Axes may differ by this share of a step, as they do if one was printed with fewer digits. */
  private static final double TOLERANCE = 0.02;

  /** A spectrum reaches this share of a step beyond its ends, which interpolation allows. */
  private static final double REACH = 0.4;

  /** If the spectra share less of the axis than this, one is damaged or of another kind. */
  private static final double LEAST_SHARED = 0.8;

  private CommonAxis() {}

  /**
   * Spectra whose axes differ go straight onto a model's, if its wavelengths are expected, so that
   * no prediction depends on the other files. Otherwise they go onto the commonest axis.
   */
  static List<Spectrum> of(
      List<Spectrum> spectra, List<String> expected, ReadLimits limits, List<String> notes) {
    double[] first = spectra.get(0).axis();
    if (spectra.stream().allMatch(each -> liesOn(first, each))) {
      return spectra.stream()
          .map(each -> each.withPoints(first, inOrderOf(first, each, each.values())))
          .toList();
    }
    double[] model = expectedAxis(expected, first);
    if (model.length > 0) {
      return interpolated(spectra, model, "the model", limits, notes);
    }
    Spectrum usual = withCommonestAxis(spectra);
    return interpolated(spectra, sharedPart(usual, spectra, notes), usual.origin(), limits, notes);
  }

  /** Leaves out numbered names that lie elsewhere than the spectrum. */
  private static double[] expectedAxis(List<String> expected, double[] axis) {
    return new ColumnNames(expected)
        .axes().stream()
            .map(Series::positions)
            .filter(positions -> Arrays.stream(positions).anyMatch(at -> reaches(axis, at)))
            .flatMapToDouble(Arrays::stream)
            .distinct()
            .sorted()
            .toArray();
  }

  private static Spectrum withCommonestAxis(List<Spectrum> spectra) {
    Map<List<Double>, List<Spectrum>> alike = new LinkedHashMap<>();
    for (Spectrum spectrum : spectra) {
      DoubleSummaryStatistics axis = Arrays.stream(spectrum.axis()).summaryStatistics();
      alike
          .computeIfAbsent(
              List.of((double) axis.getCount(), axis.getMin(), axis.getMax()),
              key -> new ArrayList<>())
          .add(spectrum);
    }
    return Collections.max(alike.values(), Comparator.comparingInt(List::size)).get(0);
  }

  /** Returns the whole axis if too little is shared, so that the short spectrum gets refused. */
  private static double[] sharedPart(Spectrum usual, List<Spectrum> spectra, List<String> notes) {
    double[] axis = usual.axis();
    double[] shared =
        Arrays.stream(axis)
            .filter(at -> spectra.stream().allMatch(each -> reaches(each.axis(), at)))
            .toArray();
    if (shared.length == axis.length || shared.length < LEAST_SHARED * axis.length) {
      return axis;
    }
    List<String> shorter =
        spectra.stream()
            .filter(each -> !reaches(each.axis(), axis[0]) || !reaches(each.axis(), last(axis)))
            .map(Spectrum::origin)
            .toList();
    notes.add(
        "Left out %d of the axis's %d points at its ends, which these do not reach: %s."
            .formatted(
                axis.length - shared.length,
                axis.length,
                Names.firstOf(shorter, Names.LISTED, ", ")));
    return shared;
  }

  private static List<Spectrum> interpolated(
      List<Spectrum> spectra, double[] axis, String owner, ReadLimits limits, List<String> notes) {
    List<Spectrum> moved = new ArrayList<>();
    List<String> interpolated = new ArrayList<>();
    List<String> coarser = new ArrayList<>();
    for (Spectrum spectrum : spectra) {
      limits.reserve(8L * axis.length);
      if (liesOn(axis, spectrum)) {
        moved.add(spectrum.withPoints(axis, inOrderOf(axis, spectrum, spectrum.values())));
        continue;
      }
      Interpolation interpolation = interpolation(spectrum, axis, owner);
      moved.add(spectrum.withPoints(axis, interpolation.apply(spectrum.values())));
      if (!hasEveryPoint(spectrum, axis)) {
        interpolated.add(spectrum.origin());
      }
      if (interpolation.isCoarser()) {
        coarser.add(spectrum.origin());
      }
    }
    String loss =
        coarser.isEmpty()
            ? ""
            : " The steps are coarser in %s, where narrow bands are lost and the results may be wrong."
                .formatted(Names.firstOf(coarser, Names.LISTED, ", "));
    if (!interpolated.isEmpty()) {
      notes.add(
          "The spectra's axes differ, so these were interpolated onto that of %s (%s): %s.%s"
              .formatted(
                  owner,
                  Interpolation.describe(axis),
                  Names.firstOf(interpolated, Names.LISTED, ", "),
                  loss));
    }
    return moved;
  }

  private static Interpolation interpolation(Spectrum spectrum, double[] axis, String owner) {
    try {
      return new Interpolation(spectrum.axis(), axis);
    } catch (JobException shortfall) {
      throw new JobException(
          INVALID_DATA,
          "The spectra's axes differ, and %s does not cover that of %s. %s",
          spectrum.origin(),
          owner,
          String.valueOf(shortfall.getMessage()));
    }
  }

  private static boolean hasEveryPoint(Spectrum spectrum, double[] axis) {
    double[] own = Arrays.stream(spectrum.axis()).sorted().toArray();
    return Arrays.stream(axis).allMatch(at -> Arrays.binarySearch(own, at) >= 0);
  }

  private static boolean reaches(double[] axis, double position) {
    int end = axis.length - 1;
    double from = axis[0] + REACH * (axis[0] - axis[1]);
    double to = axis[end] + REACH * (axis[end] - axis[end - 1]);
    return position >= Math.min(from, to) && position <= Math.max(from, to);
  }

  private static boolean liesOn(double[] axis, Spectrum spectrum) {
    double[] own = inOrderOf(axis, spectrum, spectrum.axis());
    double slack = TOLERANCE * Math.abs(span(axis)) / axis.length;
    return axis.length == own.length
        && IntStream.range(0, axis.length).allMatch(i -> Math.abs(axis[i] - own[i]) <= slack);
  }

  private static double[] inOrderOf(double[] axis, Spectrum spectrum, double[] points) {
    int end = points.length - 1;
    return span(axis) * span(spectrum.axis()) >= 0
        ? points
        : Vectors.of(end + 1, i -> points[end - i]);
  }

  private static double span(double[] axis) {
    return last(axis) - axis[0];
  }

  private static double last(double[] axis) {
    return axis[axis.length - 1];
  }
}
