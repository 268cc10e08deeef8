package io.ppls.cli;

import static io.ppls.cluster.MetricsIndex.BLOCK;
import static io.ppls.testing.Topology.PATIENCE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.ppls.PplsClient;
import io.ppls.avro.FitJob;
import io.ppls.avro.FitResult;
import io.ppls.cluster.Clients;
import io.ppls.cluster.Futures;
import io.ppls.cluster.JobHeaders;
import io.ppls.testing.Jobs;
import io.ppls.testing.PastJobs;
import io.ppls.testing.ReadCounter;
import io.ppls.testing.TestKafka;
import io.ppls.testing.Topology;
import io.ppls.wire.Codec;
import io.ppls.worker.Worker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An id stands for the job sent last under it, and --once sends one job. */
@ExtendWith(TestKafka.class)
class JobIdsIT {
  private final Topology kafka;

  JobIdsIT(Topology kafka) {
    this.kafka = kafka;
    kafka.set("topic.partitions=2", "drain.seconds=0");
    kafka.createTopics();
  }

  @Test
  void anOlderJobThatEndsLaterNeverStandsForTheId() throws IOException {
    try (Worker unused = Worker.start(kafka.settings());
        PplsClient client = new PplsClient(kafka.values())) {
      PplsClient.Submission slow = client.submit(Jobs.endless("id"));
      FitResult quick = client.submit(Jobs.quick("id")).await(PATIENCE).orElseThrow();
      assertThat(client.status("id").state()).isEqualTo("SUCCEEDED");
      assertThat(client.result("id", PATIENCE)).contains(quick);

      client.cancel("id");
      assertThat(Topology.outcome(slow.await(PATIENCE).orElseThrow())).isEqualTo("CANCELLED");

      assertThat(status("id").get("state").asText()).isEqualTo("SUCCEEDED");
      assertThat(client.result("id", PATIENCE)).contains(quick);
      assertThat(Run.of("result", "id", kafka.flags()).succeeded().err()).doesNotContain("earlier");
      try (Admin admin = kafka.clients().admin()) {
        Futures.get(admin.deleteTopics(List.of(kafka.topics().metrics())).all());
      }
      assertThat(client.result("id", PATIENCE)).as("without metrics").contains(quick);
    }
  }

  @Test
  void aSenderWhoseClockIsBehindStillSendsTheLastJob() {
    kafka.send(Jobs.quick("id"));
    byte[] key = "id".getBytes(UTF_8);
    long yesterday = System.currentTimeMillis() - Duration.ofDays(1).toMillis();
    kafka.send(
        List.of(new ProducerRecord<>(kafka.topics().jobs(), null, yesterday, key, new byte[1])));

    try (Worker unused = Worker.start(kafka.settings())) {
      assertThat(Run.of("result", "id", "--wait", kafka.flags()).err()).contains("UNDECODABLE");
    }
  }

  @Test
  void aBatchIsSentInTheOrderOfItsLines(@TempDir Path folder) throws IOException {
    String line =
        "{'jobId': 'id', 'data': 'examples/additive.csv', 'spec': {'responses': ['y'], 'maxComponents': %d}}";
    Path batch =
        Files.write(
            folder.resolve("batch"),
            IntStream.of(8, 7, 6, 5, 4, 3, 2, 1)
                .mapToObj(i -> line.formatted(i).replace('\'', '"'))
                .toList());
    Run.of("submit", "--batch", batch, kafka.flags()).succeeded();
    List<ConsumerRecord<byte[], byte[]>> sent = kafka.read(kafka.topics().jobs());
    assertThat(sent).extracting(ConsumerRecord::timestamp).doesNotHaveDuplicates();
    assertThat(sent.stream().sorted(Comparator.comparingLong(ConsumerRecord::timestamp)))
        .extracting(record -> Codec.jobs().decode(record.value()).getSpec().getMaxComponents())
        .containsExactly(8, 7, 6, 5, 4, 3, 2, 1);

    try (Worker unused = Worker.start(kafka.settings())) {
      JsonNode result = Run.of("result", "id", "--wait", "--json", kafka.flags()).json();
      assertThat(result.at("/provenance/spec/maxComponents").asInt()).isEqualTo(1);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"results", "metrics", "jobs"})
  void anOpenTransactionNeverBringsAnEarlierJobBack(String topic) throws Exception {
    try (Worker unused = Worker.start(kafka.settings());
        PplsClient client = new PplsClient(kafka.values());
        KafkaProducer<byte[], byte[]> other = openTransaction(topic, "other", "other")) {
      other.abortTransaction();
      FitResult earlier = client.submit(Jobs.quick("id")).await(PATIENCE).orElseThrow();
      hold(other, topic, "other");
      FitJob again = Jobs.quick("id");
      again.setLabels(Map.of("run", "2"));
      client.submit(again);
      boolean runs = !topic.equals("jobs");
      await().atMost(PATIENCE).until(() -> !runs || client.status("id").progress() == 1);

      assertThat(client.status("id").state()).isEqualTo(runs ? "RUNNING" : "QUEUED");
      if (!topic.equals("metrics")) {
        Run unwaited = Run.of("result", "id", "--json", kafka.flags()).succeeded();
        assertThat(unwaited.err()).contains("result of an earlier job");
        assertThat(unwaited.json().at("/provenance/offset").asLong())
            .isEqualTo(earlier.getProvenance().getOffset());
      }
      CompletableFuture<Optional<FitResult>> waiting =
          CompletableFuture.supplyAsync(
              () -> client.result("id", PATIENCE), task -> new Thread(task).start());
      CompletableFuture<PplsClient.Submission> retry =
          CompletableFuture.supplyAsync(
              () -> client.submitOnce(again), task -> new Thread(task).start());
      assertThat(client.result("id", Duration.ofMillis(1)).stream()).doesNotContain(earlier);
      other.abortTransaction();

      assertThat(waiting.get().orElseThrow().getLabels()).containsEntry("run", "2");
      assertThat(retry.get().wasSent()).isFalse();
    }
  }

  @Test
  void aCancelledJobShowsAsFailedWithItsCode() throws IOException {
    kafka.send(Jobs.quick("id"));
    Run.of("cancel", "id", kafka.flags()).succeeded();

    assertThat(Run.of("status", kafka.flags()).out()).containsPattern("id +FAILED +CANCELLED");
    try (Worker unused = Worker.start(kafka.settings());
        PplsClient client = new PplsClient(kafka.values("worker.name=any"))) {
      assertThat(status("id").get("state").asText()).isIn("FAILED", "RUNNING");
      client.result("id", PATIENCE);
      assertThat(status("id").get("code").asText()).isEqualTo("CANCELLED");
      assertThat(client.status("id").code()).isEqualTo("CANCELLED");
    }
  }

  @Test
  void sendersThatRacePutOneJobInTheTopic() throws Exception {
    ExecutorService senders = Executors.newCachedThreadPool();
    try (PplsClient client = new PplsClient(kafka.values())) {
      Callable<PplsClient.Submission> send = () -> client.submitOnce(Jobs.quick("id"));
      List<PplsClient.Submission> all =
          senders.invokeAll(Collections.nCopies(6, send)).stream().map(Futures::get).toList();

      assertThat(kafka.read(kafka.topics().jobs())).hasSize(1);
      assertThat(all).filteredOn(PplsClient.Submission::wasSent).hasSize(1);
      try (Worker unused = Worker.start(kafka.settings())) {
        assertThat(all.stream().map(job -> job.await(PATIENCE).orElseThrow()).distinct())
            .hasSize(1);
      }
    } finally {
      senders.shutdown();
    }
  }

  @Test
  void onceSendsAgainOnlyAfterAFailureOrACancellation() throws IOException {
    assertThat(once().get("sent").asBoolean()).isTrue();
    assertThat(once().get("sent").asBoolean()).as("queued").isFalse();
    Run.of("cancel", "id", kafka.flags()).succeeded();
    assertThat(once("--priority", "-3").get("sent").asBoolean()).as("cancelled").isTrue();

    try (Worker unused = Worker.start(kafka.settings())) {
      JsonNode result = once("--wait");
      assertThat(result.get("status").asText()).isEqualTo("SUCCEEDED");
      assertThat(once("--wait")).as("succeeded").isEqualTo(result);
      kafka.send("id", new byte[1]);
      kafka.awaitResults(3);
      assertThat(once().get("sent").asBoolean()).as("failed").isTrue();
    }
    assertThat(kafka.read(kafka.topics().jobs()))
        .extracting(record -> JobHeaders.priority(record.headers()).orElseThrow())
        .containsExactlyInAnyOrder(0, -3, 0, 0);
    Run withoutId = Run.of("submit", "examples/additive.csv", "-y", "y", "--once", kafka.flags());
    assertThat(withoutId.status()).isEqualTo(2);
    assertThat(withoutId.err()).contains("Add --job-id");
  }

  @Test
  void theJobOfASenderThatDiedBeforeItsCommitDoesNotCount() throws Exception {
    try (KafkaProducer<byte[], byte[]> dead = openTransaction("jobs", "dead", "id");
        PplsClient client = new PplsClient(kafka.values())) {
      CompletableFuture<PplsClient.Submission> retry =
          CompletableFuture.supplyAsync(() -> client.submitOnce(Jobs.quick("id")));
      assertThat(client.status("id").state()).isEqualTo("QUEUED");
      dead.abortTransaction();

      assertThat(retry.get().wasSent()).isTrue();
      assertThat(kafka.read(kafka.topics().jobs())).hasSize(1);
    }
  }

  @Test
  void aBatchThatIsSentAgainAddsOnlyItsNewJobs(@TempDir Path folder) throws IOException {
    String line = "{\"jobId\": \"%s\", \"data\": \"examples/additive.csv\"}";
    Path batch = folder.resolve("batch");
    try (Worker unused = Worker.start(kafka.settings())) {
      for (List<String> ids : List.of(List.of("a"), List.of("a", "b"))) {
        Files.write(batch, ids.stream().map(line::formatted).toList());
        Run sent = Run.of("submit", "--batch", batch, "-y", "y", "--once", "--wait", kafka.flags());
        assertThat(sent.succeeded().out().lines()).hasSameSizeAs(ids);
      }
    }
    assertThat(kafka.read(kafka.topics().jobs())).hasSize(2);
  }

  @Test
  void theIndexSparesALookUpAllButOneBlockAndNeverHidesAJob() throws IOException {
    long now = System.currentTimeMillis();
    PastJobs.publish(kafka, "old-", 10 * BLOCK + 500, now - 60_000);
    List<String> counting = kafka.flags("kafka.interceptor.classes=" + ReadCounter.class.getName());
    try (Worker unused = Worker.start(kafka.settings())) {
      PastJobs.awaitIndex(kafka);
    }

    assertThat(Run.of("status", "old-0", "never", counting).out()).contains("TIMEOUT", "UNKNOWN");
    assertThat(ReadCounter.READ.get(kafka.topics().metrics())).isLessThan(5 * BLOCK);
    List<String> spread = IntStream.range(0, 40).mapToObj(i -> "old-" + 521 * i).toList();
    assertThat(Run.of("status", spread, kafka.flags()).out()).doesNotContain("UNKNOWN");

    try (Admin admin = kafka.clients().admin()) {
      Futures.get(
          admin.deleteTopics(List.of(kafka.topics().metrics(), kafka.topics().results())).all());
      await().until(() -> !kafka.topics().exists(admin, kafka.topics().metrics()));
    }
    PastJobs.publish(kafka, "new-", 3 * BLOCK, System.currentTimeMillis());
    assertThat(status("new-0").get("code").asText()).as("in a new topic").isEqualTo("TIMEOUT");
  }

  private KafkaProducer<byte[], byte[]> openTransaction(String topic, String name, String key) {
    KafkaProducer<byte[], byte[]> producer =
        new Clients(kafka.settings("kafka.transaction.timeout.ms=120000"))
            .transactionalProducer(kafka.topics().jobs() + name);
    producer.initTransactions();
    hold(producer, topic, key);
    return producer;
  }

  private void hold(KafkaProducer<byte[], byte[]> producer, String topic, String key) {
    producer.beginTransaction();
    String name = kafka.topics().jobs().replace("jobs", topic);
    for (int partition : List.of(0, 1)) {
      Futures.get(
          producer.send(new ProducerRecord<>(name, partition, key.getBytes(UTF_8), new byte[1])));
    }
  }

  private JsonNode once(String... flags) throws IOException {
    return Run.of(
            "submit",
            "examples/additive.csv",
            "-y",
            "y",
            "--job-id",
            "id",
            "--once",
            "--json",
            List.of(flags),
            kafka.flags())
        .succeeded()
        .json();
  }

  private JsonNode status(String id) throws IOException {
    return Run.of("status", id, "--json", kafka.flags()).succeeded().json().get(0);
  }
}
