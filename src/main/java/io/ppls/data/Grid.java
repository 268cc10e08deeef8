package io.ppls.data;

import io.ppls.linalg.Vectors;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/** The distinct positions of an axis in rising order, and the holes between them. */
final class Grid {
  /** A step that is this many times the usual one is a hole. A missing point doubles a step. */
  private static final double HOLE = 1.6;

  /** Positions that are closer than this share of a step are one position, spelled in two ways. */
  private static final double SAME = 1e-6;

  private static final int WINDOW = 11;

  private final double[] points;

  /** [i]: the usual length of the steps around the one from point i to the next. */
  private final double[] usual;

  private final boolean[] holes;

  Grid(double[] positions) {
    // Adding zero turns -0 into 0.
    double[] sorted = Arrays.stream(positions).map(x -> x + 0.0).sorted().distinct().toArray();
    double[] steps = Vectors.of(Math.max(0, sorted.length - 1), i -> sorted[i + 1] - sorted[i]);
    this.points = sorted;
    this.usual = Vectors.of(steps.length, i -> usualStep(steps, i));
    this.holes = new boolean[steps.length];
    // Steps a little over 1, rounded to whole numbers, come out as 2 again and again.
    long twos = Arrays.stream(steps).filter(step -> step == 2).count();
    boolean rounded = twos >= Math.max(3, steps.length / 32);
    for (int i = 0; i < steps.length; i++) {
      holes[i] = steps[i] > HOLE * usual[i] && !(rounded && steps[i] == 2 && usual[i] == 1);
    }
  }

  /**
   * Returns up to this many points around a position, from one side of any hole. That is one point
   * if the position is on it, and none if it is more than half a step off an end or into a hole.
   */
  double[] around(double position, int count) {
    if (points.length < 2) {
      return Arrays.stream(points).filter(point -> point == position).toArray();
    }
    int step = stepIndex(position);
    int nearest = position - points[step] <= points[step + 1] - position ? step : step + 1;
    double distance = Math.abs(position - points[nearest]) / usual[step];
    boolean inside = !holes[step] && position > points[step] && position < points[step + 1];
    if (!inside && distance > 0.5 + SAME) {
      return new double[0];
    }
    if (distance <= SAME || count == 1) {
      return new double[] {points[nearest]};
    }
    int first = nearest;
    while (first > 0 && nearest - first < count && !holes[first - 1]) {
      first--;
    }
    int last = nearest;
    while (last < holes.length && last - nearest < count && !holes[last]) {
      last++;
    }
    int from = Math.max(first, Math.min(step + 1 - count / 2, last + 1 - count));
    return Arrays.copyOfRange(points, from, Math.min(from + count, last + 1));
  }

  /** The usual step near a position, or 0 if there is only one point. */
  double stepAt(double position) {
    return usual.length == 0 ? 0 : usual[stepIndex(position)];
  }

  /** Describes the hole that a position is in, if it is in one. */
  Optional<String> holeAround(double position) {
    return IntStream.range(0, holes.length)
        .filter(i -> holes[i] && position > points[i] && position < points[i + 1])
        .mapToObj(i -> "between " + text(points[i], 8) + " and " + text(points[i + 1], 8))
        .findFirst();
  }

  @Override
  public String toString() {
    if (usual.length == 0) {
      return points.length == 0 ? "nowhere" : text(points[0], 8) + " alone";
    }
    return "%s to %s in steps of %s"
        .formatted(
            text(points[0], 8),
            text(points[points.length - 1], 8),
            text(Vectors.median(usual.clone()), 3));
  }

  private int stepIndex(double position) {
    int found = Arrays.binarySearch(points, position);
    return Math.max(0, Math.min(found >= 0 ? found : -found - 2, usual.length - 1));
  }

  /**
   * The fourth longest of the steps nearby. A median would be too short where two detectors
   * overlap, since every second step there can be tiny.
   */
  private static double usualStep(double[] steps, int i) {
    int from = Math.max(0, Math.min(i - WINDOW / 2, steps.length - WINDOW));
    double[] near = Arrays.copyOfRange(steps, from, Math.min(steps.length, from + WINDOW));
    Arrays.sort(near);
    return near[near.length - 1 - Math.min(3, near.length / 2)];
  }

  private static String text(double number, int digits) {
    return new BigDecimal(number, new MathContext(digits)).stripTrailingZeros().toPlainString();
  }
}
