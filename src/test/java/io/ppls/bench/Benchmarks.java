package io.ppls.bench;

import static java.util.Objects.requireNonNull;

import io.ppls.linalg.Vectors;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Runs the named parts of the benchmark, or all of them. Start it with src/bench/run. */
final class Benchmarks {
  private interface Part {
    void run() throws Exception;
  }

  private Benchmarks() {}

  public static void main(String[] arguments) throws Exception {
    Map<String, Part> parts = new LinkedHashMap<>();
    parts.put("fits", WholeFits::run);
    parts.put("auto", AutoSpeed::run);
    parts.put("spoiled", AutoSpeed::spoiled);
    parts.put("release-fits", AgainstRelease::fits);
    parts.put("release-auto", AgainstRelease::automatic);
    parts.put("release-large", AgainstRelease::large);
    parts.put("planner", PlannerSweep::run);
    parts.put("scaling", Scaling::run);
    parts.put("memory", Scaling::memory);
    parts.put("kernels", ProductBenchmark::run);
    parts.put("kafka", ThroughKafka::run);
    parts.put("burst", Burst::run);
    parts.put("lookup", LookUps::run);
    parts.put("start", ColdStart::run);

    parts.put("files", LargeFiles::run);
    parts.put("accuracy", Accuracy::run);
    parts.put("shifted", Accuracy::shifted);
    parts.put("transfer", InstrumentTransfer::run);
    parts.put("classes", Classification::run);
    parts.put("select", SampleSelection::run);
    parts.put("uncertainty", Uncertainty::run);
    parts.put("estimates", AutoGrowth::estimates);
    parts.put("confidence", ErrorLimits::run);
    parts.put("monitoring", Monitoring::run);
    parts.put("growth", AutoGrowth::times);
    System.out.printf(
        "Java %s, %d cores, %s kernels%n",
        Runtime.version(), Runtime.getRuntime().availableProcessors(), Vectors.kernelName());
    for (String name : arguments.length == 0 ? List.copyOf(parts.keySet()) : List.of(arguments)) {
      System.out.println("\n## " + name);
      requireNonNull(parts.get(name), "The parts are " + parts.keySet()).run();
    }
  }
}
