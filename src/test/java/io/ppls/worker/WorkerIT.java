package io.ppls.worker;

import static io.ppls.testing.Topology.PATIENCE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.ppls.avro.FitJob;
import io.ppls.avro.FitResult;
import io.ppls.avro.JobMetrics;
import io.ppls.avro.Status;
import io.ppls.avro.Warning;
import io.ppls.client.ResultFinder;
import io.ppls.cluster.Clients;
import io.ppls.cluster.DeadLetterHeaders;
import io.ppls.cluster.Futures;
import io.ppls.cluster.Topics;
import io.ppls.error.Numbers;
import io.ppls.format.Format;
import io.ppls.source.Digests;
import io.ppls.spec.Doubles;
import io.ppls.testing.Http;
import io.ppls.testing.Jobs;
import io.ppls.testing.MockRegistry;
import io.ppls.testing.Sample;
import io.ppls.testing.TestKafka;
import io.ppls.testing.Topology;
import io.ppls.wire.Codec;
import io.ppls.worker.scheduling.Scheduler;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Header;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** A worker in this JVM, against a real broker. */
@ExtendWith(TestKafka.class)
class WorkerIT {
  private final Topology kafka;
  private Worker worker;

  WorkerIT(Topology kafka) {
    this.kafka = kafka;
    kafka.set("drain.seconds=0");
  }

  @AfterEach
  void stop() {
    worker.close();
  }

  @Test
  void publishesResultMetricsAndOffsetAndAgreesWithALocalFit() throws IOException {
    Sample sample = Sample.spectra(1, 40, 30, 2e-3);
    String fields = "'penalty': {'type': 'DIFFERENCE'}";
    FitJob job = sample.job("spectra", fields);
    job.setLabels(Map.of("line", "7"));
    start();

    kafka.send(job);

    FitResult result = kafka.awaitResults(1).get(0);
    assertThat(Doubles.arrays(result.getModel().getCoefficients()))
        .isDeepEqualTo(Doubles.arrays(sample.fit(fields).getModel().getCoefficients()));
    assertThat(result.getLabels()).containsExactly(Map.entry("line", "7"));
    assertThat(result.getProvenance().getTopic()).isEqualTo(kafka.topics().jobs());
    assertThat(result.getProvenance().getDataSha256())
        .isEqualTo(
            HexFormat.of().formatHex(Digests.sha256().digest(job.getData().getPacked().array())));
    JobMetrics metrics =
        Codec.metrics().decode(kafka.awaitRecords(kafka.topics().metrics(), 1).get(0).value());
    assertThat(List.of(metrics.getRows(), metrics.getPredictors(), metrics.getAttempt()))
        .containsExactly(40, 30, 1);
    assertThat(metrics.getRmse()).isEqualTo(result.getSelected().getRmse());
    assertThat(kafka.committed().values())
        .extracting(OffsetAndMetadata::offset)
        .containsExactly(1L);
    awaitMetric("ppls_jobs_total{code=\"NONE\"", 1);
    assertThat(Http.get(worker.httpPort(), "/ready")).isEqualTo(new Http(200, "ready\n"));
    assertThat(Http.get(worker.httpPort(), "/metrics").body())
        .contains("kafka_consumer_", "kafka_producer_", "jvm_memory_used_bytes")
        .doesNotContain("spectra");
  }

  @Test
  void anUndecodableRecordGetsAResultAndADeadLetterAndTheWorkerCarriesOn() {
    ProducerRecord<byte[], byte[]> json = kafka.record("json", "{\"jobId\": 1}".getBytes(UTF_8));
    json.headers().add("trace", new byte[] {'7'});
    FitJob badSpec = Jobs.quick("bad-spec");
    badSpec.getSpec().setMaxComponents(-1);
    kafka.send(List.of(json, kafka.record(null, null)));
    kafka.send(badSpec, Jobs.quick("good"));
    start();

    assertThat(kafka.awaitOutcomes(4))
        .isEqualTo(
            Map.of(
                "json",
                "UNDECODABLE",
                kafka.topics().jobs() + "-0@1",
                "UNDECODABLE",
                "bad-spec",
                "INVALID_SPEC",
                "good",
                "SUCCEEDED"));
    List<ConsumerRecord<byte[], byte[]>> letters =
        kafka.awaitRecords(kafka.topics().deadLetters(), 2);
    assertThat(letters)
        .extracting(ConsumerRecord::value)
        .containsExactlyInAnyOrder(json.value(), null);
    assertThat(
            headers(
                letters.stream().filter(letter -> letter.key() != null).findFirst().orElseThrow()))
        .containsEntry("trace", "7")
        .containsEntry(DeadLetterHeaders.CODE, "UNDECODABLE")
        .containsEntry(DeadLetterHeaders.OFFSET, "0")
        .hasEntrySatisfying(
            DeadLetterHeaders.MESSAGE, message -> assertThat(message).contains("looks like JSON"));
  }

  @Test
  void aShortJobOvertakesALongOneOnOneThreadAndIsNotRepeatedAfterARestart() {
    kafka.send(Jobs.endless("long"), Jobs.quick("short"));
    start("threads=1");
    assertThat(kafka.awaitOutcomes(1)).containsOnlyKeys("short");

    worker.close();
    assertThat(kafka.committed().values())
        .singleElement()
        .satisfies(at -> assertThat(at.metadata()).matches("ppls:1;at=0;next=2;by=\\w+;open=0:0"));
    start("jobs.max-seconds=1");

    assertThat(kafka.awaitOutcomes(2)).isEqualTo(Map.of("short", "SUCCEEDED", "long", "TIMEOUT"));
  }

  @Test
  void abortedJobsAreNotRunAndTransactionMarkersAreNoLag() throws IOException {
    kafka.createTopics();
    try (KafkaProducer<byte[], byte[]> sender =
        kafka.clients().transactionalProducer(kafka.topics().jobs())) {
      sender.initTransactions();
      for (String id : List.of("aborted", "committed", "aborted")) {
        sender.beginTransaction();
        Futures.get(sender.send(kafka.record(id, Codec.jobs().encode(Jobs.quick(id)))));
        (id.equals("aborted")
                ? (Runnable) sender::abortTransaction
                : (Runnable) sender::commitTransaction)
            .run();
      }
    }
    start();

    awaitMetric("ppls_jobs_total{code=\"NONE\"", 1);
    await().during(Duration.ofSeconds(2)).until(() -> metric("ppls_lag_records") == 0);
    assertThat(kafka.awaitOutcomes(1)).containsOnlyKeys("committed");
  }

  @Test
  void aTimeoutStopsTheArithmetic() {
    FitJob job = Jobs.endless("long");
    job.setTimeoutSeconds(1);
    kafka.send(job);
    start();

    assertThat(kafka.awaitResults(1).get(0).getError().getMessage())
        .contains("after 1 s", "timeoutSeconds");
    awaitMetric("ppls_pool_busy_threads", 0);
    awaitMetric("ppls_memory_reserved_bytes", 0);
  }

  @Test
  void stoppingLetsARunningJobFinishWhileStillPolling() {
    FitJob job = Jobs.endless("long");
    job.setTimeoutSeconds(5);
    kafka.send(job);
    start("drain.seconds=60", "kafka.max.poll.interval.ms=2000");
    awaitMetric("ppls_pool_busy_threads", 2);

    worker.close();

    assertThat(kafka.read(kafka.topics().results())).hasSize(1);
  }

  @Test
  void jobsTakeTurnsWithScarceMemoryAndOneThatCanNeverFitIsRefused() {
    Sample sample = Sample.random(1, 400, 20, 1);
    String fields = "'basis': {'type': 'GAUSSIAN_KERNEL'}, 'validation': {'folds': 3}";
    long limit = 3 * sample.plan(fields).memoryBytes(2) / 2;
    kafka.send(
        IntStream.range(0, 8)
            .mapToObj(i -> sample.job("fits-" + i, fields))
            .toArray(FitJob[]::new));
    kafka.send(Sample.random(1, 5000, 3, 1).job("never", fields));
    start("memory.bytes=" + limit);

    Map<Boolean, List<FitResult>> results =
        kafka.awaitResults(9).stream()
            .collect(Collectors.partitioningBy(result -> result.getError() == null));

    assertThat(results.get(true)).hasSize(8);
    assertThat(results.get(false).get(0).getError().getMessage())
        .contains("estimated", "limit is " + Numbers.megabytes((double) limit));
  }

  @Test
  void backPressureCountsBytesAndStopsFetching() throws IOException {
    CountDownLatch gate = new CountDownLatch(1);
    Sample sample = Sample.random(1, 2500, 49, 1);
    kafka.send(
        IntStream.range(0, 20)
            .mapToObj(i -> sample.job("megabyte-" + i, ""))
            .toArray(FitJob[]::new));
    UnaryOperator<Scheduler.Handler> gated =
        handler ->
            (task, grant) -> {
              await().atMost(PATIENCE).until(() -> gate.getCount() == 0);
              return handler.run(task, grant);
            };
    worker =
        Worker.start(
            kafka.settings("memory.bytes=30e6"),
            new Worker.TestHooks(gated, Clients::transactionalProducer));

    awaitMetric("ppls_lag_records", 20);
    await()
        .during(Duration.ofSeconds(1))
        .until(() -> metric("ppls_jobs_running") + metric("ppls_jobs_waiting") == 5);
    assertThat(metric("kafka_consumer_fetch_manager_records_consumed_total")).isLessThan(10);
    gate.countDown();

    assertThat(kafka.awaitOutcomes(20).values()).containsOnly("SUCCEEDED");
    awaitMetric("ppls_lag_records", 0);
  }

  @Test
  void whatATopicRefusesIsMadeSmallerNeverRepeated() {
    try (Admin admin = kafka.clients().admin()) {
      Topics small = new Topics(kafka.settings("message.max-bytes=100000"));
      small.createMissing(admin, List.of(small.results(), small.deadLetters()));
    }
    byte[] noise = new byte[300_000];
    new Random(1).nextBytes(noise);
    kafka.send("noise", noise);
    kafka.send(
        Sample.random(1, 2000, 20, 1).job("tall", ""),
        Sample.random(1, 8, 9000, 1).job("wide", ""),
        Jobs.quick("small"));
    start();

    assertThat(kafka.awaitOutcomes(4))
        .isEqualTo(
            Map.of(
                "noise",
                "UNDECODABLE",
                "tall",
                "SUCCEEDED",
                "wide",
                "RESULT_TOO_LARGE",
                "small",
                "SUCCEEDED"));
    Map<String, FitResult> results =
        kafka.awaitResults(4).stream()
            .collect(Collectors.toMap(FitResult::getJobId, result -> result));
    assertThat(results.get("tall").getWarnings())
        .extracting(Warning::getCode)
        .contains("DIAGNOSTICS_OMITTED");
    assertThat(results.get("small").getDiagnostics()).isNotNull();
    assertThat(headers(kafka.awaitRecords(kafka.topics().deadLetters(), 1).get(0)))
        .containsKey(DeadLetterHeaders.OMITTED);
  }

  @Test
  void registryFramingBothWaysWaitsOutARegistryThatIsAway() throws IOException {
    try (MockRegistry registry = new MockRegistry()) {
      kafka.set(
          "registry.url=" + registry.url(), "registry.credentials=" + MockRegistry.CREDENTIALS);
      start("results.framing=registry");
      awaitMetric("ppls_ready", 1);
      registry.away.set(true);
      Codec<FitJob> jobs = Codec.jobs();
      int id = registry.add(jobs.schema(Format.ONE).toString());
      kafka.send("framed", jobs.encodeForRegistry(Jobs.quick("framed"), Format.ONE, id));
      kafka.send("plain", jobs.encode(Jobs.quick("plain"), Format.ONE));

      assertThat(kafka.awaitRecords(kafka.topics().results(), 1))
          .extracting(ConsumerRecord::key)
          .containsExactly("plain".getBytes(UTF_8));
      awaitMetric("ppls_jobs_retrying", 1);
      assertThat(Http.get(worker.httpPort(), "/ready").body()).contains("registry: 1");
      registry.away.set(false);

      assertThat(kafka.awaitRecords(kafka.topics().results(), 2))
          .allSatisfy(record -> assertThat(record.value()).startsWith(0, 0, 0, 0, 1));
      assertThat(registry.subjects)
          .containsExactly(
              kafka.topics().results() + "-value", kafka.topics().metrics() + "-value");
      try (ResultFinder finder = new ResultFinder(kafka.settings())) {
        assertThat(finder.awaitLast("framed", PATIENCE).orElseThrow().getStatus())
            .isEqualTo(Status.SUCCEEDED);
      }
    }
  }

  @Test
  void aRegistryThatStaysAwayFailsTheJobInTheEnd() throws IOException {
    try (MockRegistry registry = new MockRegistry()) {
      registry.away.set(true);
      kafka.send("framed", Codec.jobs().encodeForRegistry(Jobs.quick("framed"), Format.CURRENT, 1));
      start("registry.url=" + registry.url(), "jobs.retry-seconds=1");

      assertThat(kafka.awaitOutcomes(1)).isEqualTo(Map.of("framed", "UNAVAILABLE"));
    }
  }

  @Test
  void aDeadPollThreadFailsLiveness() throws IOException {
    worker =
        Worker.start(
            kafka.settings(),
            new Worker.TestHooks(
                handler -> handler,
                (clients, id) -> {
                  throw new LinkageError("planted");
                }));

    assertThatThrownBy(() -> worker.ended().join()).hasRootCauseMessage("planted");
    assertThat(Http.get(worker.httpPort(), "/live").status()).isEqualTo(503);
  }

  private void start(String... settings) {
    worker = Worker.start(kafka.settings(settings));
  }

  private double metric(String name) throws IOException {
    return Http.metric(worker.httpPort(), name);
  }

  private void awaitMetric(String name, double value) {
    await()
        .atMost(PATIENCE)
        .untilAsserted(() -> assertThat(metric(name)).as(name).isEqualTo(value));
  }

  private static Map<String, String> headers(ConsumerRecord<byte[], byte[]> record) {
    return Arrays.stream(record.headers().toArray())
        .collect(Collectors.toMap(Header::key, header -> new String(header.value(), UTF_8)));
  }
}
