package io.ppls.bench;

import io.ppls.Ppls;
import io.ppls.avro.FitResult;
import io.ppls.plain.Dense;
import io.ppls.prediction.PredictionIntervals;
import io.ppls.prediction.Predictor;
import io.ppls.prediction.RowCheck;
import io.ppls.prediction.TableInputs;
import io.ppls.table.Table;
import io.ppls.testing.Models;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Measures how often intervals and limits hold on new rows, over random splits of the tasks. */
final class Uncertainty {
  private static final int SPLITS = 12;
  private static final double TESTED = 0.25;
  private static final String AUTO = "\"auto\": true";

  private Uncertainty() {}

  static void run() throws IOException {
    List<Task> tasks = Task.listed();
    Map<String, Function<Task, String>> models = new LinkedHashMap<>();
    models.put("PLS", task -> "\"scale\": " + isTable(task));
    models.put(
        "penalized",
        task ->
            isTable(task)
                ? "\"basis\": {\"type\": \"SPLINE\"}"
                : "\"penalty\": {\"type\": \"DIFFERENCE\"}");
    models.put("kernel", task -> "\"basis\": {\"type\": \"GAUSSIAN_KERNEL\"}, \"scale\": true");
    models.put("auto", task -> AUTO);
    System.out.println(
        "Percent of new rows: in the 90% interval, above Q's limit, above T2's, outside the model;"
            + " in the interval in each quarter of the predictions; and its mean width");
    models.forEach(
        (name, spec) -> {
          List<double[]> all = new ArrayList<>();
          for (Task task : tasks) {
            // An automatic fit is long, and with many rows a few splits say enough.
            int splits = name.equals("auto") && task.rows().length > 300 ? SPLITS / 4 : SPLITS;
            all.add(
                mean(
                    IntStream.range(0, splits)
                        .mapToObj(seed -> shares(task, spec.apply(task), random(task, seed)))
                        .toList()));
            print(name + ", " + task.get("task"), all.get(all.size() - 1));
            if (task.get("shifted").contains("=")) {
              print("  its shifted rows", shares(task, spec.apply(task), task.shifted()));
            }
          }
          if (!all.isEmpty()) {
            print(name + ", mean", mean(all));
          }
        });
  }

  private static boolean isTable(Task task) {
    return task.get("kind").equals("table");
  }

  private static IntPredicate random(Task task, int seed) {
    List<Integer> order = new ArrayList<>(IntStream.range(0, task.rows().length).boxed().toList());
    Collections.shuffle(order, new Random(seed));
    return row -> order.get(row) < TESTED * order.size();
  }

  private static double[] shares(Task task, String spec, IntPredicate test) {
    FitResult result = Ppls.fit(task.job(spec, test.negate()));
    double[][] rows = task.rows(test);
    Predictor predictor = Models.predictor(result);
    TableInputs inputs =
        new TableInputs(predictor.calibration().variables(), new Table(task.columns(), rows));
    PredictionIntervals intervals = PredictionIntervals.of(predictor.calibration(), 0.9);
    double[] observed = task.observed(test);
    double[][] predicted =
        Dense.matrix(rows.length, 1, (i, r) -> predictor.predict(inputs.predictors(i))[0]);
    List<Integer> ascending =
        IntStream.range(0, rows.length)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> predicted[i][0]))
            .toList();
    List<double[]> figures =
        ascending.stream()
            .map(
                i -> {
                  RowCheck check = predictor.check(inputs.predictors(i));
                  double halfWidth = intervals.halfWidths(predicted[i], check)[0];
                  return new double[] {
                    percent(Math.abs(predicted[i][0] - observed[i]) <= halfWidth),
                    percent(check.q().isExceeded()),
                    percent(check.t2().isExceeded()),
                    percent(check.novelty() > 1),
                    2 * halfWidth
                  };
                })
            .toList();
    double[] all = mean(figures);
    double[] quarters =
        Dense.vector(
            4, k -> mean(figures.subList(k * rows.length / 4, (k + 1) * rows.length / 4))[0]);
    return Stream.of(Arrays.copyOf(all, 4), quarters, new double[] {all[4]})
        .flatMapToDouble(Arrays::stream)
        .toArray();
  }

  private static double percent(boolean holds) {
    return holds ? 100 : 0;
  }

  private static double[] mean(List<double[]> some) {
    return Dense.vector(
        some.get(0).length, j -> some.stream().mapToDouble(row -> row[j]).average().orElseThrow());
  }

  private static void print(String name, double[] shares) {
    System.out.printf("%-28s", name);
    Arrays.stream(shares, 0, shares.length - 1)
        .forEach(share -> System.out.printf(" %5.1f", share));
    System.out.printf(" %9.4g%n", shares[shares.length - 1]);
  }
}
