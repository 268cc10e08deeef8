package io.ppls.worker;

import static io.ppls.worker.GatedWorkers.awaitMetric;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.ppls.avro.FitJob;
import io.ppls.avro.JobData;
import io.ppls.client.JobTracker;
import io.ppls.cluster.JobHeaders;
import io.ppls.source.Digests;
import io.ppls.testing.Jobs;
import io.ppls.testing.Sample;
import io.ppls.testing.TestKafka;
import io.ppls.testing.Topology;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** Bursts of real jobs on workers of one thread. Load can only lengthen the times asserted here. */
@ExtendWith(TestKafka.class)
class SchedulingIT {
  private final Topology kafka;
  @AutoClose private final GatedWorkers workers;

  SchedulingIT(Topology kafka) {
    this.kafka = kafka;
    this.workers = new GatedWorkers(kafka, "threads=1");
  }

  @Test
  void jobsRunOneAfterAnotherByPriorityAndEachGetsItsWholeTimeout() {
    ProducerRecord<byte[], byte[]> urgent = workers.record(0, forASecond(Jobs.endless("urgent")));
    urgent.headers().add(JobHeaders.ofPriority(1));
    ProducerRecord<byte[], byte[]> unreadable =
        workers.record(0, forASecond(Jobs.endless("second")));
    unreadable.headers().add(JobHeaders.PRIORITY, new byte[] {0, 0, 0, 9});
    kafka.send(List.of(workers.record(0, forASecond(Jobs.endless("first"))), unreadable, urgent));
    workers.start();

    List<ConsumerRecord<byte[], byte[]>> results = kafka.awaitRecords(kafka.topics().results(), 3);
    assertThat(results)
        .map(result -> new String(result.key(), UTF_8))
        .containsExactly("urgent", "first", "second");
    assertThat(results.get(2).timestamp() - results.get(0).timestamp()).isGreaterThan(1_900);
  }

  @Test
  void aTimeoutDoesNotCountTheTurnsOfAnotherJob() {
    FitJob shorter = forASecond(Jobs.endless("shorter"));
    shorter.getSpec().getValidation().setRepeats(500);
    workers.start();
    kafka.send(Jobs.quick("warm"));
    kafka.awaitResults(1);
    long sentMillis = System.currentTimeMillis();
    kafka.send(forASecond(Jobs.endless("long")), shorter);

    assertThat(kafka.awaitOutcomes(3))
        .containsEntry("long", "TIMEOUT")
        .containsEntry("shorter", "TIMEOUT");
    assertThat(kafka.read(kafka.topics().results()).get(2).timestamp() - sentMillis)
        .isGreaterThan(1_800);
  }

  @Test
  void aWorkerThatJoinsInABurstGetsWorkAndAShortJobWaitsForNone() {
    kafka.set("topic.partitions=2");
    kafka.send(
        IntStream.range(0, 4)
            .mapToObj(i -> workers.record(i % 2, Jobs.endless("long-" + i)))
            .toList());
    Worker first = workers.start();
    awaitMetric(first, "ppls_jobs_waiting", count -> count == 3);
    awaitMetric(first, "ppls_jobs_running", count -> count == 1);
    Worker second = workers.start();
    awaitMetric(second, "ppls_job_oldest_running_seconds", age -> age > 1);
    awaitMetric(second, "ppls_jobs_running", count -> count == 1);

    workers.send(0, "short-0");
    workers.send(1, "short-1");
    assertThat(kafka.awaitOutcomes(2)).containsOnlyKeys("short-0", "short-1");
  }

  @Test
  void aJobThatHasWaitedDoesNotReadItsFileAgain(@TempDir Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("table.csv"), Sample.random(1, 200, 100, 1).csv());
    FitJob byUri = forASecond(Jobs.endless("by-uri"));
    byUri.setData(new JobData());
    byUri.getData().setColumns(List.of());
    byUri.getData().setUri(file.toUri().toString());
    byUri
        .getData()
        .setSha256(HexFormat.of().formatHex(Digests.sha256().digest(Files.readAllBytes(file))));
    kafka.send(Jobs.endless("ahead"), byUri);
    Worker worker = workers.start("data.allowed-prefixes=" + folder.toUri());
    awaitMetric(worker, "ppls_jobs_running", count -> count > 0);
    awaitMetric(worker, "ppls_jobs_waiting", count -> count == 1);
    Files.delete(file);
    try (JobTracker tracker = new JobTracker(kafka.settings())) {
      tracker.cancel(List.of("ahead"));
    }
    assertThat(kafka.awaitOutcomes(2)).containsEntry("by-uri", "TIMEOUT");
  }

  private static FitJob forASecond(FitJob job) {
    job.setTimeoutSeconds(1);
    return job;
  }
}
