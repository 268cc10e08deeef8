package io.ppls.worker;

import static io.ppls.testing.Topology.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.ppls.client.Delivery;
import io.ppls.client.JobSender;
import io.ppls.client.JobTracker;
import io.ppls.testing.Http;
import io.ppls.testing.Jobs;
import io.ppls.testing.TestKafka;
import io.ppls.testing.Topology;
import io.ppls.wire.Codec;
import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.ProducerFencedException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Work in progress outlives rebalances and failed transactions, and is still published once. */
@ExtendWith(TestKafka.class)
class LongJobsIT {
  private final Topology kafka;
  private final GatedWorkers workers;

  LongJobsIT(Topology kafka) {
    this.kafka = kafka;
    this.workers = new GatedWorkers(kafka, "topic.partitions=2");
  }

  @AfterEach
  void stop() {
    workers.close();
  }

  @ParameterizedTest
  @ValueSource(strings = {"classic", "consumer"})
  void aWorkerThatJoinsTakesNewJobsAndLeavesRunningOnesWhereTheyAre(String protocol) {
    kafka.set("kafka.group.protocol=" + protocol);
    startTwoLongJobs();

    GatedWorkers.awaitMetric(
        workers.start("worker.name=second"), "ppls_partitions", count -> count == 1);
    workers.send(0, "short-0");
    workers.send(1, "short-1");
    assertThat(kafka.awaitOutcomes(2)).containsOnlyKeys("short-0", "short-1");
    await().during(Duration.ofSeconds(4)).until(() -> workers.starts().size() == 2);
    workers.openGate();

    assertOneResultEach(4, 2);
  }

  @Test
  void manyMovedJobsThatEndTogetherAreComputedOnce() {
    kafka.send(
        IntStream.range(0, 30)
            .mapToObj(i -> workers.record(i % 2, Jobs.quick("gated-" + i)))
            .toList());
    workers.start();
    await().atMost(PATIENCE).until(() -> workers.starts().size() == 30);
    await().during(Duration.ofSeconds(1)).until(() -> workers.starts().size() == 30);
    GatedWorkers.awaitMetric(workers.start(), "ppls_jobs_waiting", count -> count == 15);
    // For its first three seconds the new owner waits, whatever the notes say.
    await().during(Duration.ofSeconds(3)).until(() -> workers.starts().size() == 30);
    workers.openGate();
    assertOneResultEach(30, 30);
  }

  @Test
  void afterTheBoundTheNewOwnerStartsOver() {
    kafka.set("handover.seconds=1");
    startTwoLongJobs();

    workers.start();
    await().atMost(PATIENCE).until(() -> workers.starts().size() == 3);
    workers.openGate();

    assertOneResultEach(2, 3);
  }

  @Test
  void aStoppingWorkerFinishesItsJobsWhileItsSuccessorTakesAllNewOnes() {
    Worker old = startTwoLongJobs("drain.seconds=600");
    Worker successor = workers.start();

    CompletableFuture<Void> stopping = CompletableFuture.runAsync(old::close);
    GatedWorkers.awaitMetric(successor, "ppls_partitions", count -> count == 2);
    workers.send(0, "short-0");
    workers.send(1, "short-1");
    kafka.awaitResults(2);
    assertThat(stopping).isNotDone();
    workers.openGate();

    stopping.join();
    assertOneResultEach(4, 2);
  }

  @Test
  void aCancelledJobStopsOnTheWorkerThatStillRunsItAfterItsPartitionHasMoved() {
    kafka.set("kafka.heartbeat.interval.ms=300");
    Worker old = startTwoLongJobs();
    GatedWorkers.awaitMetric(workers.start(), "ppls_jobs_waiting", count -> count == 1);

    try (JobTracker tracker = new JobTracker(kafka.settings())) {
      assertThat(tracker.cancel(List.of("gated-0", "gated-1"))).hasSize(2);
    }

    // The new owner publishes the failure by itself, so only this shows that the work has stopped.
    GatedWorkers.awaitMetric(old, "ppls_jobs_running", count -> count == 0);
    kafka.awaitResults(2);
    workers.close();
    assertThat(kafka.awaitOutcomes(2).values()).containsExactly("CANCELLED", "CANCELLED");
  }

  /** Both jobs have partition 0 and offset 0, so only the topic's id tells them apart. */
  @Test
  void aJobOfADeletedTopicIsNotTakenForTheJobAtItsOffsetInTheNewTopic() throws Exception {
    AtomicInteger faults = new AtomicInteger();
    AtomicBoolean cutOff = new AtomicBoolean();
    Worker old =
        workers.start(
            (clients, id) -> {
              if (cutOff.get()) {
                throw new KafkaException("planted");
              }
              return failing(clients.transactionalProducer(id), faults, false);
            });
    workers.send(0, "gated-old");
    await().atMost(PATIENCE).until(() -> workers.starts().contains("gated-old"));

    // Without a producer the worker leaves its group, and its job goes on running.
    cutOff.set(true);
    faults.set(1);
    workers.send(1, "short");
    try (Admin admin = kafka.clients().admin()) {
      List<String> group = List.of(kafka.clients().group());
      await()
          .atMost(PATIENCE)
          .until(
              () ->
                  admin.describeConsumerGroups(group).all().get().values().stream()
                      .allMatch(description -> description.members().isEmpty()));
      admin.deleteTopics(List.of(kafka.topics().jobs())).all().get();
      await().atMost(PATIENCE).until(() -> !kafka.topics().exists(admin, kafka.topics().jobs()));
    }
    workers.send(0, "gated-new");
    Worker other = workers.start();
    await().atMost(PATIENCE).until(() -> workers.starts().contains("gated-new"));
    other.close();

    cutOff.set(false);
    GatedWorkers.awaitMetric(old, "ppls_partitions", count -> count == 2);
    workers.openGate();

    kafka.awaitResults(1);
    workers.close();
    assertThat(kafka.awaitOutcomes(1)).containsOnly(Map.entry("gated-new", "SUCCEEDED"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aTransactionInDoubtRestartsNothing(boolean wentThrough) {
    AtomicInteger faults = new AtomicInteger();
    Worker worker =
        workers.start(
            (clients, id) -> failing(clients.transactionalProducer(id), faults, wentThrough));
    workers.send(0, "gated-0");
    GatedWorkers.awaitMetric(worker, "ppls_job_oldest_running_seconds", age -> age > 0);

    faults.set(1);
    workers.send(0, "short");
    kafka.awaitResults(1);
    faults.set(1);
    workers.openGate();

    assertOneResultEach(2, 1);
    assertThat(faults).hasValue(0);
  }

  @Test
  void ourSendersGiveThreeWorkersTwoJobsEach() {
    kafka.set("topic.partitions=12", "kafka.heartbeat.interval.ms=300");
    List<Worker> three = List.of(workers.start(), workers.start(), workers.start());
    await()
        .atMost(PATIENCE)
        .during(Duration.ofSeconds(2))
        .untilAsserted(
            () ->
                assertThat(three)
                    .allSatisfy(
                        worker ->
                            assertThat(Http.metric(worker.httpPort(), "ppls_partitions"))
                                .isEqualTo(4)));

    for (int round = 1; round <= 2; round++) {
      int each = 2 * round;
      for (int i = 0; i < 6; i++) {
        try (JobSender sender = new JobSender(kafka.settings())) {
          sender.send(Jobs.quick("gated-" + round + i), Delivery.PLAIN);
        }
      }
      await().atMost(PATIENCE).until(() -> workers.starts().size() == 3 * each);
      three.forEach(
          worker -> GatedWorkers.awaitMetric(worker, "ppls_jobs_running", count -> count == each));
    }
  }

  @Test
  void longJobsBeyondAFewWaitAsWorkThatOthersCouldTake() throws IOException {
    kafka.send(Jobs.endless("a"), Jobs.endless("b"), Jobs.endless("c"));
    Worker worker = workers.start("jobs.max-long=1");

    GatedWorkers.awaitMetric(worker, "ppls_jobs_waiting", count -> count == 2);
    workers.send(0, "short");

    assertThat(kafka.awaitOutcomes(1)).containsOnlyKeys("short");
    GatedWorkers.awaitMetric(worker, "ppls_jobs_running", count -> count == 1);
    assertThat(Http.metric(worker.httpPort(), "ppls_work_waiting_seconds")).isGreaterThan(30);
  }

  private Worker startTwoLongJobs(String... settings) {
    workers.send(0, "gated-0");
    workers.send(1, "gated-1");
    Worker worker = workers.start(settings);
    GatedWorkers.awaitMetric(worker, "ppls_jobs_running", count -> count == 2);
    GatedWorkers.awaitMetric(worker, "ppls_job_oldest_running_seconds", age -> age > 1.5);
    return worker;
  }

  private void assertOneResultEach(int jobs, int starts) {
    kafka.awaitResults(jobs);
    workers.close();
    assertThat(kafka.awaitOutcomes(jobs).values()).hasSize(jobs).containsOnly("SUCCEEDED");
    assertThat(workers.starts()).hasSize(starts);
    assertThat(kafka.read(kafka.topics().metrics()))
        .allMatch(record -> Codec.metrics().decode(record.value()).getAttempt() == 1);
  }

  /** A producer whose next commit throws if a fault is set, before or after the broker has it. */
  @SuppressWarnings("unchecked")
  private static Producer<byte[], byte[]> failing(
      Producer<byte[], byte[]> real, AtomicInteger faults, boolean wentThrough) {
    return (Producer<byte[], byte[]>)
        Proxy.newProxyInstance(
            LongJobsIT.class.getClassLoader(),
            new Class<?>[] {Producer.class},
            (proxy, method, arguments) -> {
              if (method.getName().equals("commitTransaction") && faults.getAndSet(0) > 0) {
                if (wentThrough) {
                  real.commitTransaction();
                }
                throw new ProducerFencedException("planted");
              }
              try {
                return method.invoke(real, arguments);
              } catch (InvocationTargetException e) {
                throw e.getCause();
              }
            });
  }
}
