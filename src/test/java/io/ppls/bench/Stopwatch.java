package io.ppls.bench;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** Times work once the JIT has compiled it. */
final class Stopwatch {
  private Stopwatch() {}

  /** Warms up for so many seconds, then takes the median of as long again. */
  static double warmSeconds(Supplier<?> work, double budget) {
    median(times(work, budget, 1));
    return median(times(work, budget, 3));
  }

  static double seconds(Supplier<?> work) {
    long start = System.nanoTime();
    requireNonNull(work.get());
    return (System.nanoTime() - start) / 1e9;
  }

  static double median(List<Double> values) {
    return values.stream().sorted().toList().get(values.size() / 2);
  }

  static List<Double> times(Supplier<?> work, double budget, int leastRuns) {
    List<Double> times = new ArrayList<>();
    for (double spent = 0;
        spent < budget || times.size() < leastRuns;
        spent += times.get(times.size() - 1)) {
      times.add(seconds(work));
    }
    return times;
  }
}
