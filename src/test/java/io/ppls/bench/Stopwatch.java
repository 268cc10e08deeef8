package io.ppls.bench;

import static java.util.Objects.requireNonNull;

import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** Times work once the JIT has compiled it. */
final class Stopwatch {
  private static final int MOST_ROUNDS = 20;
  private static final double QUIET_SHARE = 0.05;

  private Stopwatch() {}

  /** Warms up, and then returns the median time of the runs in {@code budget} seconds. */
  static double warmSeconds(Supplier<?> work, double budget) {
    warmUp(work, budget);
    return median(times(work, budget, 3));
  }

  /**
   * Runs for {@code budget} seconds, and for longer while the JIT is busy. Returns the time that
   * took.
   */
  static double warmUp(Supplier<?> work, double budget) {
    CompilationMXBean jit = ManagementFactory.getCompilationMXBean();
    double total = 0;
    for (int round = 0; round < MOST_ROUNDS; round++) {
      long before = jit.getTotalCompilationTime();
      double spent = times(work, budget, 1).stream().mapToDouble(Double::doubleValue).sum();
      total += spent;
      if (jit.getTotalCompilationTime() - before < QUIET_SHARE * 1e3 * spent) {
        break;
      }
    }
    return total;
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
