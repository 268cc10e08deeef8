package io.ppls.worker;

import static io.ppls.testing.Topology.PATIENCE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.contentOf;
import static org.awaitility.Awaitility.await;

import io.ppls.PplsClient;
import io.ppls.avro.FitJob;
import io.ppls.avro.FitResult;
import io.ppls.avro.JobMetrics;
import io.ppls.cluster.Futures;
import io.ppls.cluster.Topics;
import io.ppls.format.Format;
import io.ppls.testing.Http;
import io.ppls.testing.Jobs;
import io.ppls.testing.MockRegistry;
import io.ppls.testing.ReleasedProgram;
import io.ppls.testing.Sample;
import io.ppls.testing.TestKafka;
import io.ppls.testing.Topology;
import io.ppls.wire.Codec;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** A job is answered in its own format. Each id here ends in the format that it should get. */
@ExtendWith(TestKafka.class)
class FormatsIT {
  private final Topology kafka;

  FormatsIT(Topology kafka) {
    this.kafka = kafka;
    kafka.set("drain.seconds=0");
  }

  @Test
  void inEveryFramingAndHoweverItEnds() throws IOException {
    try (MockRegistry registry = new MockRegistry()) {
      use(registry);
      try (Admin admin = kafka.clients().admin()) {
        Topics small = new Topics(kafka.settings("message.max-bytes=100000"));
        small.createMissing(admin, List.of(small.results()));
      }
      for (Format format : Format.values()) {
        send("given-up", format, Jobs::quick);
      }
      blameTheFirstTwoJobs();
      for (Format format : Format.values()) {
        Schema schema =
            format == Format.ONE ? ReleasedProgram.schema("FitJob") : FitJob.getClassSchema();
        String boxed = "container-" + format.number();
        kafka.send(boxed, ReleasedProgram.container(Jobs.quick(boxed), schema));
        sendFramed("registry", format, registry.add(schema.toString()));
        send("plain", format, Jobs::quick);
        send("refused", format, id -> Sample.random(1, 9, 2, 1).job(id, "'maxComponents': -1"));
        send("slimmed", format, id -> Sample.random(1, 2000, 20, 1).job(id, ""));
        send("too-large", format, id -> Sample.random(1, 8, 9000, 1).job(id, ""));
        kafka.send(
            "cut-" + format.number(),
            Arrays.copyOf(Codec.jobs().encode(Jobs.quick("cut"), format), 40));
      }
      kafka.send("untold-1", "{}".getBytes(UTF_8));

      try (Worker unused = Worker.start(kafka.settings())) {
        assertThat(kafka.awaitOutcomes(17))
            .containsEntry("given-up-1", "TOO_MANY_ATTEMPTS")
            .containsEntry("given-up-2", "TOO_MANY_ATTEMPTS")
            .containsEntry("container-1", "SUCCEEDED")
            .containsEntry("registry-1", "SUCCEEDED")
            .containsEntry("plain-1", "SUCCEEDED")
            .containsEntry("refused-1", "INVALID_SPEC")
            .containsEntry("too-large-1", "RESULT_TOO_LARGE")
            .containsEntry("cut-2", "UNDECODABLE");
      }
      assertThat(kafka.awaitResults(17))
          .filteredOn(result -> result.getJobId().startsWith("slimmed"))
          .hasSize(2)
          .allMatch(result -> result.getModel() != null && result.getDiagnostics() == null);
      assertFingerprints(kafka.topics().results(), FitResult.getClassSchema(), 17);
      assertFingerprints(kafka.topics().metrics(), JobMetrics.getClassSchema(), 17);
    }
  }

  @Test
  void theClientSendsFormat1UnlessTheJobOrTheSettingNeedsMore() {
    try (PplsClient client = new PplsClient(kafka.values());
        PplsClient eager = new PplsClient(kafka.values("jobs.format=2"))) {
      client.submit(Jobs.quick("plain-1"));
      client.submit(Sample.random(1, 9, 2, 1).job("weighted-2", "'weightColumn': 'x0'"));
      eager.submit(Jobs.quick("plain-2"));
    }

    assertFingerprints(kafka.topics().jobs(), FitJob.getClassSchema(), 3);
  }

  @Test
  void format2IsRegisteredWhenFirstNeededAndItsJobsOutwaitTheRegistry() throws IOException {
    try (MockRegistry registry = new MockRegistry()) {
      use(registry);
      kafka.set("results.framing=registry", "jobs.retry-seconds=0");
      try (Worker worker = Worker.start(kafka.settings())) {
        send("before", Format.ONE, Jobs::quick);
        kafka.awaitRecords(kafka.topics().results(), 1);
        assertThat(registry.subjects).hasSize(2);

        registry.away.set(true);
        send("held", Format.TWO, Jobs::quick);
        kafka.send("cut-2", Arrays.copyOf(Codec.jobs().encode(Jobs.quick("cut")), 40));
        send("meanwhile", Format.ONE, Jobs::quick);
        await()
            .atMost(PATIENCE)
            .during(Duration.ofSeconds(1))
            .until(() -> Http.metric(worker.httpPort(), "ppls_jobs_retrying") == 2);
        assertThat(values(kafka.topics().results(), 2)).containsOnlyKeys("before-1", "meanwhile-1");

        registry.away.set(false);
        assertSchemaIds(kafka.topics().results(), Codec.results(), registry);
        assertSchemaIds(kafka.topics().metrics(), Codec.metrics(), registry);
      }
      try (PplsClient client = new PplsClient(kafka.values())) {
        assertThat(List.of("before-1", "held-2"))
            .allMatch(id -> client.result(id, PATIENCE).orElseThrow().getError() == null);
      }
    }
  }

  private void use(MockRegistry registry) {
    kafka.set("registry.url=" + registry.url(), "registry.credentials=" + MockRegistry.CREDENTIALS);
  }

  private void send(String name, Format format, Function<String, FitJob> job) {
    String id = name + "-" + format.number();
    kafka.send(id, Codec.jobs().encode(job.apply(id), format));
  }

  private void sendFramed(String name, Format format, int schemaId) {
    String id = name + "-" + format.number();
    kafka.send(id, Codec.jobs().encodeForRegistry(Jobs.quick(id), format, schemaId));
  }

  /** Commits the offsets that a worker leaves if it dies during these jobs' last attempt. */
  private void blameTheFirstTwoJobs() {
    try (Admin admin = kafka.clients().admin()) {
      Futures.get(
          admin
              .alterConsumerGroupOffsets(
                  kafka.clients().group(),
                  Map.of(
                      new TopicPartition(kafka.topics().jobs(), 0),
                      new OffsetAndMetadata(0, "ppls:1;at=0;next=2;by=dead;open=0:3*,1:3*")))
              .all());
    }
  }

  private void assertFingerprints(String topic, Schema current, int count) {
    Schema released = ReleasedProgram.schema(current.getName());
    assertThat(values(topic, count))
        .allSatisfy(
            (id, value) ->
                assertThat(ByteBuffer.wrap(value).order(ByteOrder.LITTLE_ENDIAN).getLong(2))
                    .as(id)
                    .isEqualTo(
                        SchemaNormalization.parsingFingerprint64(
                            id.endsWith("1") ? released : current)));
  }

  private void assertSchemaIds(String topic, Codec<?> codec, MockRegistry registry) {
    assertThat(values(topic, 4))
        .allSatisfy(
            (id, value) -> {
              Path file =
                  Path.of(
                      id.endsWith("1") ? "schemas/released/1" : "schemas",
                      codec.schema(Format.CURRENT).getName() + ".avsc");
              assertThat(ByteBuffer.wrap(value).getInt(1))
                  .as(id)
                  .isEqualTo(registry.add(contentOf(file.toFile(), UTF_8)));
            });
  }

  private Map<String, byte[]> values(String topic, int count) {
    return kafka.awaitRecords(topic, count).stream()
        .collect(
            Collectors.toMap(record -> new String(record.key(), UTF_8), record -> record.value()));
  }
}
