package io.ppls.bench;

import io.ppls.avro.FitJob;
import io.ppls.avro.FitResult;
import io.ppls.broker.EmbeddedBroker;
import io.ppls.client.Delivery;
import io.ppls.client.JobSender;
import io.ppls.client.ResultFinder;
import io.ppls.job.JobRunner;
import io.ppls.pool.ComputePool;
import io.ppls.pool.Supervisor;
import io.ppls.source.UriSource;
import io.ppls.spec.Limits;
import io.ppls.testing.Sample;
import io.ppls.testing.Topology;
import io.ppls.worker.Worker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Utils;

/**
 * What Kafka costs: a worker and its broker on one machine, against the same jobs run in process
 * and against the last release.
 */
final class ThroughKafka {
  private static final int THREADS = Runtime.getRuntime().availableProcessors();

  /** The JIT is busy for a worker's first 15,000 small jobs or so. */
  private static final int WARMING_TURNS = 6;

  private static final int TIMED_TURNS = 5;

  private ThroughKafka() {}

  static void run() throws IOException {
    Path dataDir = Files.createTempDirectory("ppls-bench");
    try (EmbeddedBroker broker =
        EmbeddedBroker.start(EmbeddedBroker.freePort(), dataDir, Map.of())) {
      Topology kafka = new Topology(broker.bootstrapServers());
      kafka.set("threads=" + THREADS, "topic.partitions=6");
      Sample gasolineSized = Sample.spectra(1, 60, 401, 2e-3);
      Sample spectra = Sample.spectra(1, 200, 700, 2e-3);
      FitJob small = gasolineSized.job("small", "");
      FitJob medium =
          spectra.job("medium", Workload.SMOOTH + ", 'validation': {'scheme': 'LEAVE_ONE_OUT'}");
      try (Throughput released = new Throughput(Build.ofRelease(), broker.bootstrapServers());
          Throughput own = new Throughput(Build.ofCheckout(), broker.bootstrapServers())) {
        compare(released, own, "gasoline-sized", small, 3000);
        compare(released, own, "smooth-spectra", medium, 30);
      }
      latency(kafka, small);
      batch(broker.bootstrapServers(), dataDir);
    } finally {
      Utils.delete(dataDir.toFile());
    }
  }

  /**
   * The three take turns. The first turns warm them up, and the figures are medians of the others.
   */
  private static void compare(
      Throughput released, Throughput own, String name, FitJob job, int count) throws IOException {
    List<double[]> turns = new ArrayList<>();
    for (int turn = 0; turn < WARMING_TURNS + TIMED_TURNS; turn++) {
      turns.add(
          new double[] {
            released.jobsPerSecond(job, count), own.jobsPerSecond(job, count), inProcess(job, count)
          });
    }
    IntToDoubleFunction median =
        which ->
            Stopwatch.median(
                turns.stream().skip(WARMING_TURNS).map(rates -> rates[which]).toList());
    System.out.printf(
        "%s: %.0f jobs/s through Kafka, which is %.0f%% of the %.0f in process, and %.2f times the %.0f of %s%n",
        name,
        median.applyAsDouble(1),
        100 * median.applyAsDouble(1) / median.applyAsDouble(2),
        median.applyAsDouble(2),
        median.applyAsDouble(1) / median.applyAsDouble(0),
        median.applyAsDouble(0),
        Build.RELEASE);
  }

  private static double inProcess(FitJob job, int count) {
    try (ComputePool pool = new ComputePool(THREADS)) {
      JobRunner runner = new JobRunner(pool, Limits.DEFAULT, UriSource.NOWHERE);
      return count
          / Stopwatch.seconds(
              () ->
                  IntStream.range(0, count)
                      .parallel()
                      .mapToObj(i -> runner.run(job, Supervisor.withWholeHeap()).getStatus())
                      .toList());
    }
  }

  private static void latency(Topology kafka, FitJob job) {
    List<Double> added = new ArrayList<>();
    try (Worker unused = Worker.start(kafka.settings());
        JobSender sender = new JobSender(kafka.settings());
        ResultFinder finder = new ResultFinder(kafka.settings())) {
      for (int i = 0; i < 100; i++) {
        LockSupport.parkNanos(130_000_000);
        Map<TopicPartition, Long> mark = finder.mark();
        long start = System.nanoTime();
        FitResult result =
            finder.await(sender.send(job, Delivery.PLAIN), mark, Topology.PATIENCE).orElseThrow();
        added.add((System.nanoTime() - start) / 1e6 - result.getTimings().getFitMillis());
      }
    }
    System.out.printf(
        "An idle worker adds %.0f ms at the median from submit to result%n",
        Stopwatch.median(added));
  }

  /** Each job has a file of its own. */
  private static void batch(String servers, Path folder) throws IOException {
    StringBuilder lines = new StringBuilder();
    for (int i = 0; i < 200; i++) {
      Path data = Files.copy(Path.of("examples/gasoline.csv"), folder.resolve(i + ".csv"));
      lines.append("{\"jobId\": \"%d\", \"data\": \"%s\", \"spec\": {}}%n".formatted(i, data));
    }
    Path file = Files.writeString(folder.resolve("batch.jsonl"), lines);
    double one =
        Launcher.seconds(
            "submit", "examples/gasoline.csv", "-y", "octane", "--bootstrap-server", servers);
    double all =
        Launcher.seconds("submit", "--batch", file, "-y", "octane", "--bootstrap-server", servers);
    System.out.printf(
        "One submit takes %.1f s, and a batch of 200 takes %.1f s: %.1f times as long%n",
        one, all, all / one);
  }
}
