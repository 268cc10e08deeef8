package io.ppls.worker;

import static io.ppls.testing.Topology.PATIENCE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.contentOf;
import static org.awaitility.Awaitility.await;

import io.ppls.PplsClient;
import io.ppls.avro.FitJob;
import io.ppls.cli.Run;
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
import java.nio.file.Files;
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
import org.junit.jupiter.api.io.TempDir;

/** A job is answered in its own format. Each id here ends in the format that it should get. */
@ExtendWith(TestKafka.class)
class FormatsIT {
  private static final String NAMED_STEP = "'preprocessing': [{'type': 'NAMED', 'name': 'SNV'}]";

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
      blameOneJobPerFormat();
      for (Format format : Format.values()) {
        Schema schema = parsed("FitJob", format.number());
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
      send("option", Format.THREE, id -> Sample.random(1, 9, 2, 1).job(id, "'options': {'a': 1}"));
      FitJob withTable = Jobs.quick("table-3");
      withTable.setTables(Map.of("blanks", withTable.getData()));
      send("table", Format.THREE, id -> withTable);
      int count = 8 * Format.values().length + 3;

      try (Worker unused = Worker.start(kafka.settings())) {
        Map<String, String> outcomes = kafka.awaitOutcomes(count);
        for (String number : Format.numbers()) {
          assertThat(outcomes)
              .containsEntry("given-up-" + number, "TOO_MANY_ATTEMPTS")
              .containsEntry("container-" + number, "SUCCEEDED")
              .containsEntry("registry-" + number, "SUCCEEDED")
              .containsEntry("plain-" + number, "SUCCEEDED")
              .containsEntry("refused-" + number, "INVALID_SPEC")
              .containsEntry("too-large-" + number, "RESULT_TOO_LARGE")
              .containsEntry("cut-" + number, "UNDECODABLE");
        }
        assertThat(outcomes)
            .containsEntry("option-3", "INVALID_SPEC")
            .containsEntry("table-3", "INVALID_JOB");
      }
      assertThat(kafka.awaitResults(count))
          .filteredOn(result -> result.getJobId().startsWith("slimmed"))
          .hasSize(Format.values().length)
          .allMatch(result -> result.getModel() != null && result.getDiagnostics() == null);
      assertFingerprints(kafka.topics().results(), "FitResult", count);
      assertFingerprints(kafka.topics().metrics(), "JobMetrics", count);
    }
  }

  @Test
  void theClientSendsFormat1UnlessTheJobOrTheSettingNeedsMore() {
    Sample sample = Sample.random(1, 9, 4, 1);
    for (String least : Format.numbers()) {
      try (PplsClient client = new PplsClient(kafka.values("jobs.format=" + least))) {
        client.submit(Jobs.quick("set-" + least));
        client.submit(sample.job("named-" + least + "-3", NAMED_STEP));
      }
    }
    try (PplsClient client = new PplsClient(kafka.values())) {
      client.submit(Jobs.quick("plain-1"));
      client.submit(sample.job("weighted-2", "'weightColumn': 'x0'"));
    }

    assertFingerprints(kafka.topics().jobs(), "FitJob", 2 * Format.values().length + 2);
  }

  @Test
  void soDoesTheCommand(@TempDir Path folder) throws IOException {
    Path data = Files.writeString(folder.resolve("data.csv"), Sample.random(1, 9, 4, 1).csv());
    Path named =
        Files.writeString(folder.resolve("spec.json"), "{" + NAMED_STEP.replace('\'', '"') + "}");
    Map.of(
            "plain-1", List.of(),
            "detrended-2", List.of("--preprocess", "detrend:1"),
            "named-3", List.of("--spec", named),
            "set-3", List.of("-X", "jobs.format=3"))
        .forEach(
            (id, flags) ->
                Run.of("submit", data, "-y", "y0", "--job-id", id, flags, kafka.flags())
                    .succeeded());

    assertFingerprints(kafka.topics().jobs(), "FitJob", 4);
  }

  @Test
  void aNewerFormatIsRegisteredWhenFirstNeededAndItsJobsOutwaitTheRegistry() throws IOException {
    try (MockRegistry registry = new MockRegistry()) {
      use(registry);
      kafka.set("results.framing=registry", "jobs.retry-seconds=0");
      try (Worker worker = Worker.start(kafka.settings())) {
        send("before", Format.ONE, Jobs::quick);
        kafka.awaitRecords(kafka.topics().results(), 1);
        assertThat(registry.subjects).hasSize(2);

        registry.away.set(true);
        send("held", Format.TWO, Jobs::quick);
        send("held", Format.THREE, Jobs::quick);
        kafka.send(
            "cut-3", Arrays.copyOf(Codec.jobs().encode(Jobs.quick("cut"), Format.THREE), 40));
        send("meanwhile", Format.ONE, Jobs::quick);
        await()
            .atMost(PATIENCE)
            .during(Duration.ofSeconds(1))
            .until(() -> Http.metric(worker.httpPort(), "ppls_jobs_retrying") == 3);
        assertThat(values(kafka.topics().results(), 2)).containsOnlyKeys("before-1", "meanwhile-1");

        registry.away.set(false);
        assertSchemaIds(kafka.topics().results(), "FitResult", registry);
        assertSchemaIds(kafka.topics().metrics(), "JobMetrics", registry);
      }
      try (PplsClient client = new PplsClient(kafka.values())) {
        assertThat(List.of("before-1", "held-2", "held-3"))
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

  /** Commits the offset that a worker leaves if it dies during the first jobs' last attempt. */
  private void blameOneJobPerFormat() {
    int jobs = Format.values().length;
    String metadata = "ppls:1;at=0;next=" + jobs + ";by=dead;open=0:3*" + ",1:3*".repeat(jobs - 1);
    try (Admin admin = kafka.clients().admin()) {
      Futures.get(
          admin
              .alterConsumerGroupOffsets(
                  kafka.clients().group(),
                  Map.of(
                      new TopicPartition(kafka.topics().jobs(), 0),
                      new OffsetAndMetadata(0, metadata)))
              .all());
    }
  }

  private void assertFingerprints(String topic, String message, int count) {
    assertThat(values(topic, count))
        .allSatisfy(
            (id, value) ->
                assertThat(ByteBuffer.wrap(value).order(ByteOrder.LITTLE_ENDIAN).getLong(2))
                    .as(id)
                    .isEqualTo(SchemaNormalization.parsingFingerprint64(parsed(message, id))));
  }

  private void assertSchemaIds(String topic, String message, MockRegistry registry) {
    assertThat(values(topic, 5))
        .allSatisfy(
            (id, value) ->
                assertThat(ByteBuffer.wrap(value).getInt(1))
                    .as(id)
                    .isEqualTo(registry.add(schemaFile(message, id))));
  }

  private static Schema parsed(String message, String id) {
    return new Schema.Parser().parse(schemaFile(message, id));
  }

  /** Reads the file of the format that the id ends in. */
  private static String schemaFile(String message, String id) {
    String number = id.substring(id.length() - 1);
    String folder =
        number.equals(Format.CURRENT.number()) ? "schemas" : "schemas/released/" + number;
    return contentOf(Path.of(folder, message + ".avsc").toFile(), UTF_8);
  }

  private Map<String, byte[]> values(String topic, int count) {
    return kafka.awaitRecords(topic, count).stream()
        .collect(
            Collectors.toMap(record -> new String(record.key(), UTF_8), record -> record.value()));
  }
}
