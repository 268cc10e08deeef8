package io.ppls.bench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * The automatic fit's held-out error over plain PLS's, on a list of tasks. Row i of those without
 * gaps is held out in fold i modulo 5, and each fold is fitted through the Java API, with defaults.
 */
final class Accuracy {
  static final int FOLDS = 5;

  private Accuracy() {}

  static void run() throws IOException {
    Map<String, List<Double>> ratios = new TreeMap<>();
    for (Task task : Task.listed()) {
      long start = System.nanoTime();
      double rmse = heldOutError(task);
      double ratio = rmse / Double.parseDouble(task.get("pls"));
      ratios.computeIfAbsent(task.get("kind"), kind -> new ArrayList<>()).add(ratio);
      System.out.printf(
          "%-16s %9.4g %6.3f of plain PLS, %6.1f s%n",
          task.get("task"), rmse, ratio, (System.nanoTime() - start) / 1e9);
    }
    ratios.forEach(
        (kind, some) ->
            System.out.printf(
                "%s: %.3f as a geometric mean, %.3f at worst%n",
                kind, geometricMean(some), Collections.max(some)));
    WrongValues.run();
  }

  /** Tests on the rows that a task's source set apart, beside plain PLS tuned without them. */
  static void shifted() throws IOException {
    for (Task task : Task.listed()) {
      if (task.rows(task.shifted()).length > 0) {
        double auto = task.squaredErrors(automatic(), task.shifted());
        double plain = task.squaredErrors("\"maxComponents\": 30", task.shifted());
        System.out.printf(
            "%-16s %9.4g %6.3f of plain PLS%n",
            task.get("task"),
            Math.sqrt(auto / task.rows(task.shifted()).length),
            Math.sqrt(auto / plain));
      }
    }
  }

  static double geometricMean(List<Double> values) {
    return Math.exp(values.stream().mapToDouble(Math::log).average().orElse(Double.NaN));
  }

  private static double heldOutError(Task task) {
    double squares =
        IntStream.range(0, FOLDS)
            .mapToDouble(fold -> task.squaredErrors(automatic(), i -> i % FOLDS == fold))
            .sum();
    return Math.sqrt(squares / task.rows().length);
  }

  private static String automatic() {
    String options = System.getenv().getOrDefault("SPEC", "");
    return "\"auto\": true, \"outerFolds\": 0" + (options.isEmpty() ? "" : ", " + options);
  }
}
