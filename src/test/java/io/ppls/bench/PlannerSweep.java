package io.ppls.bench;

import io.ppls.avro.FitResult;
import io.ppls.job.FitPlan;
import io.ppls.pool.ComputePool;
import io.ppls.testing.Routes;
import io.ppls.testing.Sample;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.Supplier;

/**
 * Times every route over a sweep of shapes, to see how near the planner's choice is to the best.
 */
final class PlannerSweep {
  private static final int[][] LINEAR_SHAPES = {
    {60, 400},
    {150, 150},
    {100, 6000},
    {400, 2000},
    {600, 400},
    {1000, 50},
    {3000, 600},
    {20_000, 100}
  };
  private static final int[][] SPLINE_SHAPES = {
    {50, 10}, {100, 60}, {400, 8}, {1000, 40}, {6000, 10}
  };

  /** A route estimated at this many times the chosen one's work is not worth the wait. */
  private static final double HOPELESS = 15;

  private static final double MOST_WORK = 1e11;

  private PlannerSweep() {}

  static void run() {
    List<Double> ratios = new ArrayList<>();
    try (ComputePool pool = new ComputePool(Runtime.getRuntime().availableProcessors())) {
      warmUp(pool);
      for (int[] shape : LINEAR_SHAPES) {
        Sample sample = Sample.spectra(1, shape[0], shape[1], 2e-3);
        for (String model : List.of("'maxComponents': 3", "'maxComponents': 20", Workload.SMOOTH)) {
          for (boolean scale : List.of(false, true)) {
            compare(sample, model + ", 'scale': " + scale, pool, ratios);
          }
        }
      }
      for (int[] shape : SPLINE_SHAPES) {
        compare(Sample.additive(1, shape[0], shape[1]), Workload.SPLINES, pool, ratios);
      }
    }
    System.out.printf(
        "%d shapes: the chosen route takes %.2fx the best at the median and %.2fx at worst; %d are over 1.3x%n",
        ratios.size(),
        Stopwatch.median(ratios),
        Collections.max(ratios),
        ratios.stream().filter(ratio -> ratio > 1.3).count());
  }

  private static void warmUp(ComputePool pool) {
    for (String model : List.of(Workload.SMOOTH, "'scale': true", Workload.SPLINES)) {
      for (FitPlan plan : Routes.all(Case.of(Sample.spectra(1, 80, 30, 2e-3), 10, model).plan())) {
        seconds(plan, pool, 0.4);
      }
    }
  }

  private static void compare(Sample sample, String model, ComputePool pool, List<Double> ratios) {
    for (int folds : List.of(10, sample.x().length)) {
      FitPlan chosen = Case.of(sample, folds, model).plan();
      if (chosen.work() > MOST_WORK) {
        continue;
      }
      Map<String, Double> times = new HashMap<>();
      StringJoiner detail = new StringJoiner("  ");
      for (FitPlan plan : Routes.all(chosen)) {
        if (plan.work() < Math.min(HOPELESS * chosen.work(), 3 * MOST_WORK)
            && plan.memoryBytes(pool.threads()) < 2e9) {
          times.put(Routes.name(plan), seconds(plan, pool, 0.12));
          detail.add(
              String.format("%s %.1f ms", Routes.name(plan), 1e3 * times.get(Routes.name(plan))));
        }
      }
      double ratio = times.get(Routes.name(chosen)) / Collections.min(times.values());
      ratios.add(ratio);
      System.out.printf(
          "%5d x %-4d %5d folds %-38s %.2fx %-9s | %s%n",
          sample.x().length,
          sample.x()[0].length,
          folds,
          model.replace(Workload.SPLINES, "splines").replace(Workload.SMOOTH, "smooth"),
          ratio,
          Routes.name(chosen),
          detail);
    }
  }

  /** The best run, since one of a few milliseconds is easily disturbed. */
  private static double seconds(FitPlan plan, ComputePool pool, double budget) {
    Supplier<FitResult> fit =
        () -> pool.run(() -> {}, compute -> plan.run("bench", List.of(), compute, share -> {}));
    double first = Stopwatch.seconds(fit);
    return first > 0.5 ? first : Collections.min(Stopwatch.times(fit, budget, 3));
  }
}
