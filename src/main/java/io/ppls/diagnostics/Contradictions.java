package io.ppls.diagnostics;

import io.ppls.data.Dataset;
import io.ppls.data.Samples;
import io.ppls.data.Weights;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.TDistribution;

/** Finds the rows whose responses the other rows contradict, from their held-out predictions. */
public final class Contradictions {
  /** At most one row in this many is a suspect. With more, the model is at fault. */
  public static final int ROWS_PER_SUSPECT = 10;

  private static final double SMALLEST_LIMIT = 4;

  /** The chance that a set of normal errors has one beyond the limit. */
  private static final double FALSE_ALARMS = 0.02;

  /** A quartile of n errors gives their deviation as well as the squares of about n / 2 do. */
  private static final double EFFICIENCY = 0.5;

  private final Samples samples;
  private final List<ResidualSizes> sizes;
  private final int rows;
  private final double limit;

  /** The matrices are [response][row]. The groups may be none. */
  public Contradictions(double[][] observed, double[][] predicted, Weights weights, int[] groups) {
    this.samples = Samples.of(groups, observed);
    this.rows = observed[0].length;
    this.sizes =
        IntStream.range(0, observed.length)
            .mapToObj(r -> new ResidualSizes(observed[r], predicted[r], weights, samples))
            .toList();
    double tail = FALSE_ALARMS / 2 / rows / observed.length;
    this.limit =
        Math.max(
            SMALLEST_LIMIT,
            TDistribution.of(EFFICIENCY * samples.count()).inverseSurvivalProbability(tail));
  }

  public static Contradictions of(Dataset data, double[][] predicted) {
    return new Contradictions(data.responses().values(), predicted, data.weights(), data.groups());
  }

  /** A suspect's error exceeds this many deviations. */
  public double limit() {
    return limit;
  }

  public ResidualSizes sizes(int response) {
    return sizes.get(response);
  }

  /** The row's largest error over the responses, in deviations. */
  public double size(int row) {
    double largest = 0;
    for (ResidualSizes own : sizes) {
      largest = Math.max(largest, own.of(row));
    }
    return largest;
  }

  /**
   * How wrong a row is: the geometric mean of its error over the limit, and over the response's own
   * deviation. A precise model has heavy tails, so the limit alone would overrate its hard rows.
   */
  public double gravity(int row) {
    return sizes.stream()
        .mapToDouble(own -> Math.sqrt(own.of(row) / limit * own.overResponse(row)))
        .max()
        .orElseThrow();
  }

  /** Gives the suspects, in ascending order. */
  public int[] suspects() {
    return beyond(limit);
  }

  /** Gives the rows beyond some number of deviations, in ascending order. */
  public int[] beyond(double deviations) {
    return largest(this::size, deviations);
  }

  /** Gives as many rows with large errors as there may be suspects, in ascending order. */
  public int[] worst() {
    return largest(this::overallSize, 1);
  }

  /** Like {@link #size}, but in one deviation for all levels of a response. */
  public double overallSize(int row) {
    return sizes.stream().mapToDouble(own -> own.overall(row)).max().orElseThrow();
  }

  /** Takes the worst first, and a sample's scans together, for as long as there is room. */
  private int[] largest(IntToDoubleFunction size, double above) {
    if (IntStream.range(0, rows).noneMatch(row -> size.applyAsDouble(row) > above)) {
      return new int[0];
    }
    List<int[]> worstFirst =
        Arrays.stream(samples.rows())
            .map(
                scans ->
                    Arrays.stream(scans).filter(row -> size.applyAsDouble(row) > above).toArray())
            .filter(scans -> scans.length > 0)
            .sorted(
                Comparator.comparingDouble(
                    scans -> -Arrays.stream(scans).mapToDouble(size).max().orElseThrow()))
            .toList();
    IntStream.Builder found = IntStream.builder();
    int room = rows / ROWS_PER_SUSPECT;
    for (int[] scans : worstFirst) {
      if (scans.length <= room) {
        Arrays.stream(scans).forEach(found);
        room -= scans.length;
      }
    }
    return found.build().sorted().toArray();
  }
}
