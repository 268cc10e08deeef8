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
import io.ppls.testing.Http;
import io.ppls.testing.Sample;
import io.ppls.testing.Topology;
import io.ppls.wire.Codec;
import io.ppls.worker.Worker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Utils;

/** What Kafka costs: a worker and its broker in this JVM, against the same jobs run in process. */
final class ThroughKafka {
  private static final int THREADS = Runtime.getRuntime().availableProcessors();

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
      throughput(kafka, "gasoline-sized", small, 12_000);
      throughput(kafka, "smooth-spectra", medium, 150);
      latency(kafka, small);
      batch(broker.bootstrapServers(), dataDir);
    } finally {
      Utils.delete(dataDir.toFile());
    }
  }

  /** The jobs wait in the topic before the worker starts, and the first half warms it up. */
  private static void throughput(Topology kafka, String name, FitJob job, int count)
      throws IOException {
    byte[] value = Codec.jobs().encode(job);
    kafka.send(IntStream.range(0, count).mapToObj(i -> kafka.record("job-" + i, value)).toList());
    double perSecond;
    try (Worker worker = Worker.start(kafka.settings())) {
      double warm = awaitDone(worker, count / 2);
      long start = System.nanoTime();
      perSecond = (awaitDone(worker, count) - warm) / ((System.nanoTime() - start) / 1e9);
    }
    try (ComputePool pool = new ComputePool(THREADS)) {
      JobRunner runner = new JobRunner(pool, Limits.DEFAULT, UriSource.NOWHERE);
      Supplier<FitResult> once = () -> runner.run(job, Supervisor.withWholeHeap());
      int batch = count / 10;
      double inProcess =
          batch
              / Stopwatch.warmSeconds(
                  () ->
                      IntStream.range(0, batch)
                          .parallel()
                          .mapToObj(i -> once.get().getStatus())
                          .toList(),
                  2);
      System.out.printf(
          "%s (%.1f ms alone): %.0f jobs/s through Kafka, %.0f in process: %.0f%%%n",
          name,
          1e3 * Stopwatch.warmSeconds(once, 0.5),
          perSecond,
          inProcess,
          100 * perSecond / inProcess);
    }
  }

  private static double awaitDone(Worker worker, int count) throws IOException {
    while (true) {
      double done = Http.metric(worker.httpPort(), "ppls_jobs_total{code=\"NONE\"");
      if (done >= count) {
        return done;
      }
      LockSupport.parkNanos(100_000_000);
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
