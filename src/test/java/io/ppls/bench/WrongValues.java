package io.ppls.bench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * What wrong reference values cost. Each figure is a held-out error over that of the automatic fit
 * without robustness on clean rows. The test rows are never spoiled.
 */
final class WrongValues {
  private static final String ROBUST = "\"auto\": true, \"outerFolds\": 0";
  private static final String ORDINARY = ROBUST + ", \"robust\": false";
  private static final int[] SMALL_SETS = {20, 25, 30, 35, 40};

  private WrongValues() {}

  static void run() throws IOException {
    compare(
        "Five folds",
        task ->
            IntStream.range(0, Accuracy.FOLDS)
                .<IntPredicate>mapToObj(fold -> i -> i % Accuracy.FOLDS == fold)
                .toList());
    compare(
        "20 to 40 training rows",
        task -> Arrays.stream(SMALL_SETS).mapToObj(size -> allBut(size, task)).toList());
  }

  /**
   * Draws so many training rows, or four fifths of a task that has too few, and tests on the rest.
   */
  private static IntPredicate allBut(int size, Task task) {
    List<Integer> order = new ArrayList<>(IntStream.range(0, task.rows().length).boxed().toList());
    Collections.shuffle(order, new Random(size));
    Set<Integer> training = Set.copyOf(order.subList(0, Math.min(size, order.size() * 4 / 5)));
    return i -> !training.contains(i);
  }

  private static void compare(String title, Function<Task, List<IntPredicate>> testSets)
      throws IOException {
    System.out.printf(
        "%n%-24s %13s %17s %15s%n", title, "robust, clean", "ordinary, spoiled", "robust, spoiled");
    List<double[]> all = new ArrayList<>();
    for (Task task : Task.listed()) {
      double[] squares = new double[4];
      long seed = 0;
      for (IntPredicate test : testSets.apply(task)) {
        Task spoiled = task.spoiled(test.negate(), 1000L * all.size() + seed++);
        squares[0] += task.squaredErrors(ORDINARY, test);
        squares[1] += task.squaredErrors(ROBUST, test);
        squares[2] += spoiled.squaredErrors(ORDINARY, test);
        squares[3] += spoiled.squaredErrors(ROBUST, test);
      }
      all.add(
          IntStream.rangeClosed(1, 3)
              .mapToDouble(i -> Math.sqrt(squares[i] / squares[0]))
              .toArray());
      print(task.get("task"), i -> all.get(all.size() - 1)[i]);
    }
    print(
        "geometric mean",
        i -> Accuracy.geometricMean(all.stream().map(ratios -> ratios[i]).toList()));
    print("worst", i -> all.stream().mapToDouble(ratios -> ratios[i]).max().orElse(Double.NaN));
  }

  private static void print(String name, IntToDoubleFunction ratio) {
    System.out.printf(
        "%-24s %13.3f %17.3f %15.3f%n",
        name, ratio.applyAsDouble(0), ratio.applyAsDouble(1), ratio.applyAsDouble(2));
  }
}
