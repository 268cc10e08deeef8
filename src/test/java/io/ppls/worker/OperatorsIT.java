package io.ppls.worker;

import static io.ppls.testing.Topology.PATIENCE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import io.ppls.Ppls;
import io.ppls.avro.FitJob;
import io.ppls.avro.FitResult;
import io.ppls.client.Recovery;
import io.ppls.cluster.Clients;
import io.ppls.format.Format;
import io.ppls.testing.Certificate;
import io.ppls.testing.Http;
import io.ppls.testing.Jobs;
import io.ppls.testing.MockRegistry;
import io.ppls.testing.TestKafka;
import io.ppls.testing.Topology;
import io.ppls.wire.Codec;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What retention, operators and the cluster itself can do to a worker. */
@ExtendWith(TestKafka.class)
class OperatorsIT {
  private final Topology kafka;
  private final GatedWorkers workers;

  OperatorsIT(Topology kafka) {
    this.kafka = kafka;
    this.workers = new GatedWorkers(kafka);
  }

  @AfterEach
  void stop() {
    workers.close();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aJobsTopicThatIsMadeAnewIsReadFromItsStart(boolean whileRunning) throws Exception {
    sendQuick("old", 40);
    workers.send(0, "gated");
    Worker worker = workers.start();
    kafka.awaitResults(40);
    if (!whileRunning) {
      worker.close();
    }
    Map<TopicPartition, OffsetAndMetadata> old = kafka.committed();

    try (Admin admin = kafka.clients().admin()) {
      admin.deleteTopics(List.of(kafka.topics().jobs())).all().get();
      await().until(() -> !kafka.topics().exists(admin, kafka.topics().jobs()));
      sendQuick("new", 60);
      if (!whileRunning) {
        // A worker leaves such offsets if it commits when the old topic's partitions are revoked.
        admin.alterConsumerGroupOffsets(kafka.clients().group(), old).all().get();
        workers.start();
      }
    }

    kafka.awaitResults(100);
    workers.close();
    assertThat(kafka.awaitOutcomes(100)).hasSize(100);
  }

  @Test
  void jobsThatRetentionRemovedAreCounted() throws Exception {
    sendQuick("first", 2);
    Worker first = workers.start();
    kafka.awaitResults(2);
    first.close();
    sendQuick("later", 10);
    try (Admin admin = kafka.clients().admin()) {
      admin
          .deleteRecords(
              Map.of(new TopicPartition(kafka.topics().jobs(), 0), RecordsToDelete.beforeOffset(9)))
          .all()
          .get();
    }

    Worker second = workers.start();

    assertThat(kafka.awaitOutcomes(5)).containsKeys("later-7", "later-8", "later-9");
    assertThat(Http.metric(second.httpPort(), "ppls_jobs_lost_total")).isEqualTo(7);
  }

  @Test
  void aWorkerWhoseInstanceIdIsTakenEndsAndNoJobIsBlamed() {
    kafka.set(
        "kafka.group.instance.id=twin", "kafka.heartbeat.interval.ms=300", "jobs.max-attempts=2");
    workers.send(0, "gated");
    Worker last = workers.start();

    for (int start = 1; start <= 3; start++) {
      int starts = start;
      await().atMost(PATIENCE).until(() -> workers.starts().size() == starts);
      Worker fenced = last;
      last = workers.start();
      assertThatThrownBy(() -> fenced.ended().get(PATIENCE.toSeconds(), TimeUnit.SECONDS))
          .hasMessageContaining("Give each its own");
    }
    workers.openGate();

    assertThat(kafka.awaitOutcomes(1)).containsEntry("gated", "SUCCEEDED");
  }

  /**
   * The results of two jobs are in a transaction that never ends, although their offsets are
   * committed.
   */
  @Test
  void aHangingTransactionIsReportedAndItsResultsAreRecoveredAfterTheAbort() throws Exception {
    sendQuick("hidden", 2);
    try (Admin admin = kafka.clients().admin();
        KafkaProducer<byte[], byte[]> hanging =
            new Clients(kafka.settings("kafka.transaction.timeout.ms=600000"))
                .transactionalProducer(kafka.topics().results())) {
      hanging.initTransactions();
      hanging.beginTransaction();
      for (long offset = 0; offset < 2; offset++) {
        FitResult result = Ppls.fit(Jobs.quick("hidden-" + offset));
        result.getProvenance().setPartition(0);
        result.getProvenance().setOffset(offset);
        hanging
            .send(
                new ProducerRecord<>(
                    kafka.topics().results(),
                    result.getJobId().getBytes(UTF_8),
                    Codec.results().encode(result)))
            .get();
      }
      admin
          .alterConsumerGroupOffsets(
              kafka.clients().group(),
              Map.of(new TopicPartition(kafka.topics().jobs(), 0), new OffsetAndMetadata(2)))
          .all()
          .get();
      Worker worker = workers.start("kafka.transaction.timeout.ms=2000");
      sendQuick("behind", 1);

      GatedWorkers.awaitMetric(worker, "ppls_partitions_hanging", count -> count == 1);
      assertThat(Http.get(worker.httpPort(), "/ready"))
          .satisfies(
              answer -> assertThat(answer.status()).isEqualTo(503),
              answer -> assertThat(answer.body()).contains("hanging"));
      hanging.abortTransaction();
    }

    assertThat(kafka.awaitOutcomes(1)).containsOnlyKeys("behind-0");
    assertThat(new Recovery(kafka.settings()).run().get(kafka.topics().results()))
        .containsExactly("hidden-0", "hidden-1");
    assertThat(new Recovery(kafka.settings()).run().values()).allMatch(List::isEmpty);
    assertThat(kafka.awaitOutcomes(3)).hasSize(3);
  }

  @Test
  void aLookUpOnlyRoleWithATokenAndAPrivateCertificateServesAJobNamedByAGuid(@TempDir Path folder)
      throws Exception {
    Certificate certificate = Certificate.create(folder);
    HttpsServer server = HttpsServer.create();
    server.setHttpsConfigurator(new HttpsConfigurator(certificate.context()));
    try (MockRegistry registry = new MockRegistry(server)) {
      kafka.set(
          "registry.url=" + registry.url(),
          "registry.token=" + MockRegistry.READER_TOKEN,
          "results.framing=registry");
      Worker distrustful = workers.start();
      await()
          .atMost(PATIENCE)
          .until(
              () ->
                  Http.get(distrustful.httpPort(), "/ready")
                      .body()
                      .contains("registry.truststore"));
      distrustful.close();
      Worker worker =
          workers.start(
              "registry.truststore=" + certificate.store(),
              "registry.truststore-password=" + Certificate.PASSWORD);
      await()
          .atMost(PATIENCE)
          .until(() -> Http.get(worker.httpPort(), "/ready").body().contains("User is denied"));

      int[] ids = new int[3];
      for (int i = 0; i < 3; i++) {
        ids[i] =
            registry.add(
                Files.readString(
                    Path.of(
                        "schemas/released/1",
                        List.of("FitJob", "FitResult", "JobMetrics").get(i) + ".avsc")));
      }
      byte[] framed = Codec.jobs().encodeForRegistry(Jobs.quick("guid"), Format.ONE, 0);
      ProducerRecord<byte[], byte[]> job =
          kafka.record("guid", Arrays.copyOfRange(framed, 5, framed.length));
      job.headers()
          .add(
              "__value_schema_id",
              ByteBuffer.allocate(17).put((byte) 1).putLong(-7).putLong(ids[0]).array());
      kafka.send(List.of(job));

      assertThat(kafka.awaitRecords(kafka.topics().results(), 1).get(0).value())
          .startsWith(0, 0, 0, 0, ids[1]);
      assertThat(kafka.read(kafka.topics().deadLetters())).isEmpty();
      assertThat(registry.subjects).isEmpty();
    }
  }

  private void sendQuick(String prefix, int count) {
    kafka.send(
        IntStream.range(0, count)
            .mapToObj(i -> Jobs.quick(prefix + "-" + i))
            .toArray(FitJob[]::new));
  }
}
