package io.ppls.table.spectra;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static io.ppls.error.Numbers.brief;

import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.table.cells.Axes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Puts an axis in order that repeats a position, or steps back where two detectors overlap. */
final class AxisOrder {
  private static final int MOST_OVERLAPS = 8;

  private AxisOrder() {}

  /** Tells whether the numbers run one way, but for a few overlaps and some repeated positions. */
  static boolean isNearlyOrdered(double[] axis) {
    return axis.length > 1
        && Arrays.stream(axis).allMatch(Double::isFinite)
        && stepsBack(axis).length <= Math.min(MOST_OVERLAPS, axis.length / Axes.FEWEST_POINTS)
        && 2 * repeats(axis).length < axis.length;
  }

  /** Sorts the points of each spectrum and averages those at one position. */
  static List<Spectrum> ordered(List<Spectrum> spectra, List<String> notes) {
    List<Spectrum> disordered =
        spectra.stream().filter(each -> !Axes.isMonotonic(each.axis())).toList();
    if (disordered.isEmpty()) {
      return spectra;
    }
    Spectrum first = disordered.get(0);
    String alike =
        disordered.size() > 1 ? " So were those of " + (disordered.size() - 1) + " more." : "";
    notes.add(
        "The axis of %s %s. Its points were put in order, and values at one position were averaged.%s"
            .formatted(first.origin(), faults(first.axis()), alike));
    return spectra.stream()
        .map(each -> Axes.isMonotonic(each.axis()) ? each : ordered(each))
        .toList();
  }

  private static Spectrum ordered(Spectrum spectrum) {
    double[] axis = spectrum.axis();
    DoubleSummaryStatistics range = Arrays.stream(axis).summaryStatistics();
    for (int i : stepsBack(axis)) {
      if (Math.abs(axis[i] - axis[i - 1]) > (range.getMax() - range.getMin()) / 2) {
        throw new JobException(
            INVALID_DATA,
            "The axis of %s starts again at %s, after %s, which is too far back for an overlap of detectors. Save each spectrum on its own.",
            spectrum.origin(),
            brief(axis[i], 8),
            brief(axis[i - 1], 8));
      }
    }
    int direction = direction(axis);
    int[] order =
        IntStream.range(0, axis.length)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> direction * axis[i]))
            .mapToInt(Integer::intValue)
            .toArray();
    DoubleStream.Builder positions = DoubleStream.builder();
    DoubleStream.Builder means = DoubleStream.builder();
    for (int from = 0, to = 0; from < order.length; from = to) {
      while (to < order.length && axis[order[to]] == axis[order[from]]) {
        to++;
      }
      positions.add(axis[order[from]]);
      means.add(
          Arrays.stream(order, from, to)
              .mapToDouble(i -> spectrum.values()[i])
              .filter(value -> !Double.isNaN(value))
              .average()
              .orElse(Double.NaN));
    }
    return spectrum.withPoints(positions.build().toArray(), means.build().toArray());
  }

  private static String faults(double[] axis) {
    List<String> overlaps =
        Arrays.stream(stepsBack(axis))
            .mapToObj(i -> "from " + brief(axis[i], 8) + " to " + brief(axis[i - 1], 8))
            .toList();
    List<String> repeated = Arrays.stream(repeats(axis)).mapToObj(i -> brief(axis[i], 8)).toList();
    List<String> faults = new ArrayList<>();
    if (!overlaps.isEmpty()) {
      faults.add("overlaps itself " + String.join(" and ", overlaps));
    }
    if (!repeated.isEmpty()) {
      faults.add("repeats " + Names.firstOf(repeated, Names.LISTED, ", "));
    }
    return String.join(", and ", faults);
  }

  private static int[] stepsBack(double[] axis) {
    int direction = direction(axis);
    return IntStream.range(1, axis.length)
        .filter(i -> direction * (axis[i] - axis[i - 1]) < 0)
        .toArray();
  }

  private static int[] repeats(double[] axis) {
    return IntStream.range(1, axis.length).filter(i -> axis[i] == axis[i - 1]).toArray();
  }

  private static int direction(double[] axis) {
    return IntStream.range(1, axis.length)
                .mapToDouble(i -> Math.signum(axis[i] - axis[i - 1]))
                .sum()
            < 0
        ? -1
        : 1;
  }
}
