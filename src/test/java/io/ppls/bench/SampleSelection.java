package io.ppls.bench;

import io.ppls.Ppls;
import io.ppls.PplsModel;
import io.ppls.PplsModel.Samples;
import io.ppls.avro.FitResult;
import io.ppls.linalg.Matrices;
import io.ppls.plain.Dense;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The test error of plain PLS on the rows that select picks, beside that on as many random ones.
 * Each split tests on a random third of the file, and picks among the rest.
 */
final class SampleSelection {
  private static final int SPLITS = 20;
  private static final int FIRST_MODEL = 40;

  private SampleSelection() {}

  static void run() throws IOException {
    String folder = System.getenv("DATA_DIR");
    if (folder == null) {
      System.out.println("Not run: set DATA_DIR as docs/upkeep.md says.");
      return;
    }
    System.out.println("file       response  start  picks  selected  random  ratio  wins");
    for (String[] cells :
        new String[][] {
          {"soil.csv", "Nt", "Ciso CEC train"},
          {"soil.csv", "Ciso", "Nt CEC train"},
          {"soil.csv", "CEC", "Nt Ciso train"},
          {"wheat.csv", "protein", "test"}
        }) {
      Task task = Task.read(new String[] {"file", "response", "exclude"}, cells, Path.of(folder));
      compare(task, 0, 40);
      compare(task, FIRST_MODEL, 20);
    }
  }

  /** The first model, if there is one, is fitted to {@code start} random rows. */
  private static void compare(Task task, int start, int count) {
    List<Double> selected = new ArrayList<>();
    List<Double> random = new ArrayList<>();
    for (int split = 0; split < SPLITS; split++) {
      List<Integer> order =
          new ArrayList<>(IntStream.range(0, task.rows().length).boxed().toList());
      Collections.shuffle(order, new Random(split));
      List<Integer> test = order.subList(0, order.size() / 3);
      List<Integer> first = order.subList(test.size(), test.size() + start);
      List<Integer> pool = order.subList(test.size() + start, order.size());
      Samples scans =
          new Samples(task.columns(), Matrices.of(pool.size(), i -> task.rows()[pool.get(i)]));
      List<Integer> picks =
          start == 0
              ? Ppls.select(scans, count)
              : new PplsModel(fit(task, first)).select(scans, count);
      selected.add(error(task, first, picks.stream().map(pool::get).toList(), test));
      random.add(error(task, first, pool.subList(0, count), test));
    }
    System.out.printf(
        "%-11s%-8s%7d%7d%10.3f%8.3f%7.2f%4d/%d%n",
        task.get("file"),
        task.get("response"),
        start,
        count,
        Accuracy.geometricMean(selected),
        Accuracy.geometricMean(random),
        Accuracy.geometricMean(selected) / Accuracy.geometricMean(random),
        IntStream.range(0, SPLITS).filter(i -> selected.get(i) < random.get(i)).count(),
        SPLITS);
  }

  private static FitResult fit(Task task, List<Integer> rows) {
    return Ppls.fit(task.job("\"scale\": false", Set.copyOf(rows)::contains));
  }

  private static double error(
      Task task, List<Integer> first, List<Integer> added, List<Integer> test) {
    FitResult result = fit(task, Stream.concat(first.stream(), added.stream()).toList());
    IntPredicate isTest = Set.copyOf(test)::contains;
    double[] predicted = Dense.column(Ppls.predict(result, task.columns(), task.rows(isTest)), 0);
    double[] errors = Dense.plus(predicted, -1, task.observed(isTest));
    return Math.sqrt(Dense.dot(errors, errors) / errors.length);
  }
}
