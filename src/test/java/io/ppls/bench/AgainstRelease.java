package io.ppls.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.ppls.avro.FitJob;
import io.ppls.format.Format;
import io.ppls.testing.Sample;
import io.ppls.wire.Codec;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Times the same jobs on a release and on the checkout. The two take turns, so that a machine whose
 * speed drifts slows both alike.
 */
final class AgainstRelease implements AutoCloseable {
  private static final int TURNS = 5;

  private final List<Process> contenders = new ArrayList<>();
  private final Path file = Files.createTempFile("ppls-bench", ".avro");

  private AgainstRelease() throws IOException {
    for (Build build : List.of(Build.ofRelease(), Build.ofCheckout())) {
      contenders.add(build.java(Contender.class, List.of()).start());
    }
    System.out.printf(
        "%-18s %10s %11s  speed over the release's%n", "job", Build.RELEASE + " ms", "checkout ms");
  }

  static void fits() throws IOException {
    try (AgainstRelease both = new AgainstRelease()) {
      for (Workload workload : Workload.values()) {
        both.compare(workload.label(), workload.toCase().job(), 1, 0.4, TURNS);
      }
    }
  }

  static void automatic() throws IOException {
    try (AgainstRelease both = new AgainstRelease()) {
      Map<String, List<Double>> ratios = new TreeMap<>();
      for (Task task : Task.listed()) {
        double ratio =
            both.compare(
                task.get("task"),
                task.job("\"auto\": true", row -> true),
                ratios.isEmpty() ? 4 : 1,
                0.4,
                3);
        ratios.computeIfAbsent(task.get("kind"), kind -> new ArrayList<>()).add(ratio);
      }
      ratios.forEach(
          (kind, some) ->
              System.out.printf(
                  "%s: %.2fx as a geometric mean%n", kind, Accuracy.geometricMean(some)));
    }
  }

  static void large() throws IOException {
    try (AgainstRelease both = new AgainstRelease()) {
      both.compare(
          "2,000 x 700", Sample.spectra(1, 2000, 700, 1e-3).job("auto", "'auto': true"), 0, 0, 3);
    }
  }

  @Override
  public void close() throws IOException {
    contenders.forEach(Process::destroy);
    Files.delete(file);
  }

  /**
   * Each build first warms up, if there are seconds for that. Returns the checkout's relative
   * speed.
   */
  private double compare(String name, FitJob job, double warming, double perTurn, int turns)
      throws IOException {
    Files.write(file, Codec.jobs().encode(job, Format.TWO));
    for (int i = 0; warming > 0 && i < contenders.size(); i++) {
      ask(contenders.get(i), "warm " + warming);
    }
    List<Double> released = new ArrayList<>();
    List<Double> own = new ArrayList<>();
    for (int turn = 0; turn < turns; turn++) {
      released.add(ask(contenders.get(0), "time " + perTurn));
      own.add(ask(contenders.get(1), "time " + perTurn));
    }
    double ratio = Stopwatch.median(released) / Stopwatch.median(own);
    System.out.printf(
        "%-18s %10.1f %11.1f  %.2fx%n",
        name, 1e3 * Stopwatch.median(released), 1e3 * Stopwatch.median(own), ratio);
    return ratio;
  }

  private double ask(Process contender, String request) throws IOException {
    contender.outputWriter(UTF_8).append(request + " " + file + "\n").flush();
    return Double.parseDouble(
        requireNonNull(contender.inputReader(UTF_8).readLine(), "A fit failed."));
  }
}
