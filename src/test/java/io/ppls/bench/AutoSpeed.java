package io.ppls.bench;

import io.ppls.Ppls;
import io.ppls.avro.FitJob;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Times the automatic fit with its assessment, beside the peer script that the variable SKETCH
 * names.
 */
final class AutoSpeed {
  private static final String AUTO = "\"auto\": true";

  private AutoSpeed() {}

  /** The time with 4% of the responses moved, over that on the clean rows. The two take turns. */
  static void spoiled() throws IOException {
    List<Double> ratios = new ArrayList<>();
    for (Task task : Task.listed()) {
      FitJob clean = task.job(AUTO, row -> true);
      FitJob spoiled = task.spoiled(row -> true, ratios.size()).job(AUTO, row -> true);
      Stopwatch.warmUp(() -> Ppls.fit(spoiled), ratios.isEmpty() ? 3 : 0.1);
      ratios.add(
          Stopwatch.median(
              IntStream.range(0, 3)
                  .mapToObj(
                      turn ->
                          Stopwatch.seconds(() -> Ppls.fit(spoiled))
                              / Stopwatch.seconds(() -> Ppls.fit(clean)))
                  .toList()));
      System.out.printf("%-16s %.2f%n", task.get("task"), ratios.get(ratios.size() - 1));
    }
    System.out.printf("Geometric mean: %.2f%n", Accuracy.geometricMean(ratios));
  }

  static void run() throws IOException {
    String sketch = System.getenv("SKETCH");
    List<Double> ratios = new ArrayList<>();
    List<Double> gains = new ArrayList<>();
    for (Task task : Task.listed()) {
      FitJob job = task.job(AUTO, row -> true);
      double ours = Stopwatch.warmSeconds(() -> Ppls.fit(job).getModel(), ratios.isEmpty() ? 5 : 1);
      double alone = Case.seconds(job, 1, 0.5);
      double peer =
          sketch == null
              ? Double.NaN
              : Peers.askAbout(task.table(), "sketch", sketch, task.get("kind"))
                  .path("seconds")
                  .asDouble();
      ratios.add(peer / ours);
      gains.add(alone / ours);
      System.out.printf(
          "%-16s %6.0f ms, the sketch %6.0f ms: %4.1fx; %.2fx one thread%n",
          task.get("task"), 1e3 * ours, 1e3 * peer, peer / ours, alone / ours);
    }
    System.out.printf(
        "Geometric means: %.1fx the sketch, %.2fx one thread%n",
        Accuracy.geometricMean(ratios), Accuracy.geometricMean(gains));
  }
}
