package io.ppls.data;

import io.ppls.linalg.Vectors;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The distinct positions of an axis in rising order, and the holes between them. */
final class Grid {
  /** A step that is this many times the usual one is a hole. A missing point doubles a step. */
  private static final double HOLE = 1.6;

  /** Positions that are closer than this share of a step are one position, spelled in two ways. */
  private static final double SAME = 1e-6;

  private static final int WINDOW = 11;

  private final double[] points;
  private final double[] steps;

  /** [i]: the usual length of the steps around the one from point i to the next. */
  private final double[] usual;

  private final boolean[] holes;

  Grid(double[] positions) {
    // Adding zero turns -0 into 0.
    double[] sorted = Arrays.stream(positions).map(x -> x + 0.0).sorted().distinct().toArray();
    this.steps = Vectors.of(Math.max(0, sorted.length - 1), i -> sorted[i + 1] - sorted[i]);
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
    int nearest = nearest(position);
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

  /**
   * Whether both have the same points, but one has them rounded. Rounding shows in offsets that
   * jump back and forth, while those of a shifted or stretched axis change slowly.
   */
  boolean matchesByRounding(Grid target) {
    if (points.length < 2) {
      return false;
    }
    int[] matches = Arrays.stream(target.points).mapToInt(this::nearest).toArray();
    double[] matched = Vectors.pick(points, matches);
    double unit = Math.max(lastDigit(matched), lastDigit(target.points));
    double[] offsets = Vectors.of(matched.length, i -> (matched[i] - target.points[i]) / unit);
    return Arrays.stream(offsets).allMatch(offset -> Math.abs(offset) <= 0.5 + SAME)
        && IntStream.range(1, matches.length)
            .allMatch(
                i ->
                    target.holes[i - 1]
                        ? matches[i] > matches[i - 1]
                        : matches[i] == matches[i - 1] + 1)
        && IntStream.range(1, matches.length)
            .anyMatch(
                i -> !target.holes[i - 1] && Math.abs(offsets[i] - offsets[i - 1]) >= 0.5 - SAME);
  }

  /** Describes the first step within the target that is far longer than one beside it. */
  Optional<String> longStepWithin(Grid target) {
    return IntStream.range(0, steps.length)
        .filter(
            i ->
                steps[i]
                    > HOLE
                        * Math.min(
                            steps[Math.max(0, i - 1)], steps[Math.min(steps.length - 1, i + 1)]))
        .filter(i -> target.covers((points[i] + points[i + 1]) / 2))
        .mapToObj(this::describeStep)
        .findFirst();
  }

  /** The usual step near a position, or 0 if there is only one point. */
  double stepAt(double position) {
    return usual.length == 0 ? 0 : usual[stepIndex(position)];
  }

  /** Describes the hole that a position is in, if it is in one. */
  Optional<String> holeAround(double position) {
    return IntStream.range(0, holes.length)
        .filter(i -> holes[i] && position > points[i] && position < points[i + 1])
        .mapToObj(this::describeStep)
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

  private String describeStep(int i) {
    return "between " + text(points[i], 8) + " and " + text(points[i + 1], 8);
  }

  private boolean covers(double position) {
    return steps.length > 0
        && position >= points[0]
        && position <= points[points.length - 1]
        && !holes[stepIndex(position)];
  }

  private int nearest(double position) {
    int step = stepIndex(position);
    return position - points[step] <= points[step + 1] - position ? step : step + 1;
  }

  /** The value of the last decimal place that the numbers need: 1 if they are whole. */
  private static double lastDigit(double[] numbers) {
    return 1
        / DoubleStream.of(1, 10, 100, 1e3, 1e4)
            .filter(
                scale ->
                    Arrays.stream(numbers)
                        .allMatch(x -> Math.abs(x * scale - Math.rint(x * scale)) <= SAME))
            .findFirst()
            .orElse(1e5);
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
