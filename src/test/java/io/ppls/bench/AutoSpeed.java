package io.ppls.bench;

import io.ppls.Ppls;
import io.ppls.avro.FitJob;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Times the automatic fit with its assessment, beside the peer script that the variable SKETCH
 * names.
 */
final class AutoSpeed {
  private AutoSpeed() {}

  static void run() throws IOException {
    String sketch = System.getenv("SKETCH");
    List<Double> ratios = new ArrayList<>();
    List<Double> gains = new ArrayList<>();
    for (Task task : Task.listed()) {
      FitJob job = task.job("\"auto\": true", row -> true);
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
