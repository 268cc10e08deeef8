package io.ppls.bench;

import io.ppls.avro.FitJob;
import io.ppls.avro.FitResult;
import io.ppls.broker.EmbeddedBroker;
import io.ppls.testing.Http;
import io.ppls.testing.Sample;
import io.ppls.testing.Topology;
import io.ppls.wire.Codec;
import io.ppls.worker.Worker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.utils.Utils;

/** When the jobs of a burst end, on a worker of one thread, and if a second one joins it. */
final class Burst {
  private static final int JOBS = 30;
  private static final int WARM_UPS = 4;
  private static final long JOIN_AFTER_NANOS = 3_000_000_000L;
  private static final Sample SAMPLE = Sample.random(1, 200, 100, 1);

  private Burst() {}

  static void run() throws IOException {
    Path dataDir = Files.createTempDirectory("ppls-bench");
    try (EmbeddedBroker broker =
        EmbeddedBroker.start(EmbeddedBroker.freePort(), dataDir, Map.of())) {
      measure(new Topology(broker.bootstrapServers()), /* secondJoins= */ false);
      measure(new Topology(broker.bootstrapServers()), /* secondJoins= */ true);
    } finally {
      Utils.delete(dataDir.toFile());
    }
  }

  private static void measure(Topology kafka, boolean secondJoins) throws IOException {
    kafka.set("threads=1", "topic.partitions=6");
    List<Worker> workers = new ArrayList<>(List.of(Worker.start(kafka.settings())));
    try {
      for (int i = 1; i <= WARM_UPS; i++) {
        kafka.send(job("warm-" + i));
        awaitResults(workers, i);
      }
      double aloneMillis =
          kafka.awaitResults(WARM_UPS).stream()
              .mapToDouble(result -> result.getTimings().getFitMillis())
              .min()
              .orElseThrow();
      FitJob[] burst =
          IntStream.range(0, JOBS).mapToObj(i -> job("job-" + i)).toArray(FitJob[]::new);
      long sentMillis = System.currentTimeMillis();
      kafka.send(burst);
      if (secondJoins) {
        LockSupport.parkNanos(JOIN_AFTER_NANOS);
        workers.add(Worker.start(kafka.settings()));
      }
      awaitResults(workers, WARM_UPS + JOBS);
      DoubleSummaryStatistics seconds =
          kafka.awaitRecords(kafka.topics().results(), WARM_UPS + JOBS).stream()
              .filter(Burst::isOfTheBurst)
              .mapToDouble(record -> (record.timestamp() - sentMillis) / 1e3)
              .summaryStatistics();
      System.out.printf(
          "%d jobs of %.2f s, %s: the first ends after %.1f s, the mean after %.1f s, the last after %.1f s%n",
          seconds.getCount(),
          aloneMillis / 1e3,
          secondJoins ? "a second worker joins" : "one worker",
          seconds.getMin(),
          seconds.getAverage(),
          seconds.getMax());
    } finally {
      workers.forEach(Worker::close);
    }
  }

  private static FitJob job(String id) {
    return SAMPLE.job(id, "'scale': true, 'validation': {'repeats': 1500}");
  }

  /** A job that failed quickly must not look fast, so it throws. */
  private static boolean isOfTheBurst(ConsumerRecord<byte[], byte[]> record) {
    FitResult result = Codec.results().decode(record.value());
    if (result.getError() != null) {
      throw new AssertionError(result.getError().getMessage());
    }
    return result.getJobId().startsWith("job-");
  }

  /** Asking the workers takes less from them than reading the topic again and again would. */
  private static void awaitResults(List<Worker> workers, int count) throws IOException {
    double done = 0;
    while (done < count) {
      LockSupport.parkNanos(200_000_000);
      done = 0;
      for (Worker worker : workers) {
        done += Http.metric(worker.httpPort(), "ppls_job_queue_seconds_count");
      }
    }
  }
}
