package io.ppls.bench;

import io.ppls.Ppls;
import io.ppls.plain.Dense;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The automatic fit's held-out error over plain PLS's, on a list of tasks. Row i of those without
 * gaps is held out in fold i modulo 5, and each fold is fitted through the Java API, with defaults.
 */
final class Accuracy {
  private static final int FOLDS = 5;

  /** One line of the list. */
  private record Task(Map<String, String> fields, List<String> columns, double[][] rows) {
    String get(String field) {
      return fields.getOrDefault(field, "");
    }
  }

  private Accuracy() {}

  static void run() throws IOException {
    String list = System.getenv("TASKS");
    String folder = System.getenv("DATA_DIR");
    if (list == null || folder == null) {
      System.out.println("Not run: set TASKS and DATA_DIR as docs/auto.md says.");
      return;
    }
    String options = System.getenv().getOrDefault("SPEC", "");
    Map<String, List<Double>> ratios = new TreeMap<>();
    List<String> lines = Files.readAllLines(Path.of(list));
    for (String line : lines.subList(1, lines.size())) {
      Task task = read(lines.get(0).split(",", -1), line.split(",", -1), Path.of(folder));
      long start = System.nanoTime();
      double rmse = heldOutError(task, options);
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
                kind,
                Math.exp(some.stream().mapToDouble(Math::log).average().orElseThrow()),
                Collections.max(some)));
  }

  private static double heldOutError(Task task, String options) {
    int response = task.columns.indexOf(task.get("response"));
    String spec =
        "{\"responses\": [\""
            + task.get("response")
            + "\"], \"auto\": true, \"outerFolds\": 0"
            + (options.isEmpty() ? "" : ", " + options)
            + "}";
    double squares = 0;
    for (int fold = 0; fold < FOLDS; fold++) {
      int held = fold;
      double[][] training =
          Dense.rows(
              task.rows,
              IntStream.range(0, task.rows.length).filter(i -> i % FOLDS != held).toArray());
      double[][] test =
          Dense.rows(
              task.rows,
              IntStream.range(0, task.rows.length).filter(i -> i % FOLDS == held).toArray());
      double[] errors =
          Dense.plus(
              Dense.column(
                  Ppls.predict(
                      Ppls.fit(Ppls.job("task", spec, task.columns, training)), task.columns, test),
                  0),
              -1,
              Dense.column(test, response));
      squares += Dense.dot(errors, errors);
    }
    return Math.sqrt(squares / task.rows.length);
  }

  private static Task read(String[] header, String[] cells, Path folder) throws IOException {
    Map<String, String> fields =
        IntStream.range(0, header.length)
            .boxed()
            .collect(Collectors.toMap(i -> header[i], i -> cells[i]));
    List<String[]> lines =
        Files.readAllLines(folder.resolve(fields.get("file"))).stream()
            .map(line -> line.split(",", -1))
            .toList();
    List<String> excluded = List.of(fields.get("exclude").split(" ", -1));
    int[] kept =
        IntStream.range(0, lines.get(0).length)
            .filter(j -> !excluded.contains(lines.get(0)[j]))
            .toArray();
    double[][] rows =
        lines.stream()
            .skip(1)
            .filter(line -> Arrays.stream(kept).noneMatch(j -> line[j].equals("NA")))
            .map(
                line -> Arrays.stream(kept).mapToDouble(j -> Double.parseDouble(line[j])).toArray())
            .toArray(double[][]::new);
    return new Task(fields, Arrays.stream(kept).mapToObj(j -> lines.get(0)[j]).toList(), rows);
  }
}
