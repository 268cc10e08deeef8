package io.ppls.data;

import static io.ppls.error.ErrorCode.INVALID_DATA;

import io.ppls.error.JobException;
import io.ppls.linalg.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Moves spectra from one axis to another. Each value comes from the cubic through the four nearest
 * points. On real spectra that is about as accurate as a spline and far more so than a straight
 * line, and a missing value spoils only its neighbours.
 */
public final class Interpolation {
  /** Weights whose magnitudes add up to more would amplify noise, so fewer points are used. */
  private static final double MOST_GAIN = 2.01;

  /** A source is coarser where its steps are this many times the target's. */
  private static final double COARSER = 1.25;

  /** The source's values that make one of the target's, by their indices, and their weights. */
  private record Blend(int[] indices, double[] weights) {}

  private final Blend[] blends;
  private final boolean coarser;
  private final boolean rounded;
  private final Optional<String> longStep;

  /**
   * Both axes may be in any order. Values at one position of the source are averaged. If one axis
   * is the other rounded, the values are taken as they are.
   *
   * @throws JobException with both ranges, if a point of the target lies more than half a step
   *     beyond an end of the source, or as far inside a hole in it
   */
  public Interpolation(double[] source, double[] target) {
    NavigableMap<Double, List<Integer>> indices =
        IntStream.range(0, source.length)
            .boxed()
            .collect(
                Collectors.groupingBy(i -> source[i] + 0.0, TreeMap::new, Collectors.toList()));
    Grid from = new Grid(source);
    Grid to = new Grid(target);
    this.blends = new Blend[target.length];
    this.rounded = from.matchesByRounding(to);
    this.longStep = rounded ? Optional.empty() : from.longStepWithin(to);
    int sparse = 0;
    for (int j = 0; j < target.length; j++) {
      double position = target[j];
      double[] points = from.around(position, rounded ? 1 : 4);
      if (points.length == 0) {
        throw new JobException(INVALID_DATA, "%s", shortfall(from, to, position));
      }
      for (int count = 2; gain(points, position) > MOST_GAIN; count--) {
        points = from.around(position, count);
      }
      blends[j] = blend(points, position, indices);
      double step = to.stepAt(position);
      sparse += step > 0 && from.stepAt(position) > COARSER * step ? 1 : 0;
    }
    this.coarser = !rounded && sparse > target.length / 10;
  }

  /** Takes one value for each position of the source, and returns a new array for the target. */
  public double[] apply(double[] values) {
    double[] moved = new double[blends.length];
    for (int j = 0; j < moved.length; j++) {
      Blend blend = blends[j];
      for (int k = 0; k < blend.indices.length; k++) {
        moved[j] += blend.weights[k] * values[blend.indices[k]];
      }
    }
    return moved;
  }

  /** Whether the source has clearly longer steps along more than a tenth of the target. */
  public boolean isCoarser() {
    return coarser;
  }

  /** Whether the axes differ only by rounding, so that no value is changed. */
  public boolean isRounded() {
    return rounded;
  }

  /** Where the source may lack a point, as in "between 1118 and 1122". */
  public Optional<String> longStep() {
    return longStep;
  }

  /** Describes an axis for a message, as in "1100 to 2498 in steps of 2". */
  public static String describe(double[] axis) {
    return new Grid(axis).toString();
  }

  private static String shortfall(Grid source, Grid target, double position) {
    return "The axis runs from %s, but %s is needed%s"
        .formatted(
            source,
            target,
            source
                .holeAround(position)
                .map(hole -> ", and there is a hole " + hole + ". Add what is missing there.")
                .orElse(
                    ". Nothing is extrapolated: measure the whole range, or fit on less of it."));
  }

  private static Blend blend(
      double[] points, double position, NavigableMap<Double, List<Integer>> indices) {
    int[] all =
        Arrays.stream(points)
            .mapToObj(point -> indices.getOrDefault(point, List.of()))
            .flatMap(List::stream)
            .mapToInt(Integer::intValue)
            .toArray();
    double[] weights = new double[all.length];
    for (int k = 0, at = 0; k < points.length; k++) {
      int copies = indices.getOrDefault(points[k], List.of()).size();
      Arrays.fill(weights, at, at + copies, weight(points, k, position) / copies);
      at += copies;
    }
    return new Blend(all, weights);
  }

  private static double gain(double[] points, double position) {
    return Arrays.stream(Vectors.of(points.length, k -> Math.abs(weight(points, k, position))))
        .sum();
  }

  /** Lagrange's weight of one of the points. */
  private static double weight(double[] points, int k, double position) {
    double weight = 1;
    for (int other = 0; other < points.length; other++) {
      weight *= other == k ? 1 : (position - points[other]) / (points[k] - points[other]);
    }
    return weight;
  }
}
