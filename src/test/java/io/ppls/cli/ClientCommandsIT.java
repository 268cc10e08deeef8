package io.ppls.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.ppls.avro.FitJob;
import io.ppls.format.Format;
import io.ppls.testing.Jobs;
import io.ppls.testing.MockRegistry;
import io.ppls.testing.Sample;
import io.ppls.testing.TestKafka;
import io.ppls.testing.Topology;
import io.ppls.wire.Codec;
import io.ppls.worker.Worker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** The commands that talk to Kafka. */
@ExtendWith(TestKafka.class)
class ClientCommandsIT {
  private static final List<String> JOB = List.of("examples/additive.csv", "-y", "y", "--splines");

  private final Topology kafka;
  @TempDir Path folder;

  ClientCommandsIT(Topology kafka) {
    this.kafka = kafka;
    kafka.set("topic.partitions=3");
  }

  @Test
  void aJobSentBeforeAnyWorkerRanGivesWhatFitGives() throws IOException {
    String id = Run.of("submit", JOB, kafka.flags("jobs.format=2")).succeeded().out().strip();
    assertThat(Run.of("result", id, kafka.flags()))
        .satisfies(
            run -> assertThat(run.status()).isEqualTo(1),
            run -> assertThat(run.err()).contains("no result yet"));

    try (Worker unused = Worker.start(kafka.settings())) {
      Path model = folder.resolve("model.avro");
      JsonNode result =
          Run.of("result", id, "--wait", "--json", "-o", model, kafka.flags()).succeeded().json();

      assertThat(result.get("model")).isEqualTo(modelInFormat2(JOB));
      assertThat(Run.of("predict", model, JOB.get(0)).succeeded().out().lines()).hasSize(201);
    }
  }

  @Test
  void anIdUsedAgainGetsItsOwnResultAndTheNewestIsFound() throws IOException {
    try (Worker unused = Worker.start(kafka.settings())) {
      Run.of("submit", JOB, "--job-id", "daily", "--wait", kafka.flags()).succeeded();
      Run failed =
          Run.of(
              "submit",
              JOB,
              "--job-id",
              "daily",
              "--uri",
              "file:///not/allowed.csv",
              "--label",
              "day=2",
              "--wait",
              "--json",
              kafka.flags());
      kafka.send(
          IntStream.range(0, 300).mapToObj(i -> Jobs.quick("later-" + i)).toArray(FitJob[]::new));
      kafka.awaitResults(302);

      assertThat(failed.status()).isEqualTo(1);
      assertThat(failed.json().at("/labels/day").asText()).isEqualTo("2");
      assertThat(Run.of("result", "daily", "--json", kafka.flags()).json())
          .isEqualTo(failed.json());
    }
  }

  @Test
  void aSpecThatDoesNotSuitTheFileIsNeverSent() {
    kafka.createTopics();
    Run refused = Run.of("submit", JOB, "--folds", 999, kafka.flags());

    assertThat(refused.status()).isEqualTo(2);
    assertThat(refused.err()).contains("only 200 rows");
    assertThat(kafka.read(kafka.topics().jobs())).isEmpty();
  }

  @Test
  void aFilterStaysOnItsSideOfAGapThroughKafkaToo() throws IOException {
    List<String> job =
        List.of("src/test/resources/cases/08-gap.csv", "-y", "protein", "--preprocess", "snv");
    try (Worker unused = Worker.start(kafka.settings())) {
      JsonNode sent = Run.of("submit", job, "--wait", "--json", kafka.flags()).succeeded().json();

      assertThat(sent.at("/model/axes")).hasSize(2);
      assertThat(sent.get("model")).isEqualTo(modelInFormat2(job));
    }
  }

  @Test
  void deadLettersAreListedAndReplayedOnceTheCauseIsMended() throws IOException {
    try (MockRegistry registry = new MockRegistry()) {
      kafka.send(
          "framed",
          Codec.jobs()
              .encodeForRegistry(
                  Jobs.quick("framed"),
                  Format.CURRENT,
                  registry.add(FitJob.getClassSchema().toString())));
      try (Worker unused = Worker.start(kafka.settings())) {
        kafka.awaitRecords(kafka.topics().deadLetters(), 1);
      }
      String line = Run.of("dead-letters", kafka.flags()).succeeded().out().lines().toList().get(1);
      assertThat(line).contains("framed", "UNDECODABLE", "no registry.url is set");
      assertThat(Run.of("dead-letters", "--replay", "9@9", kafka.flags()).status()).isEqualTo(2);

      Run.of("dead-letters", "--replay", line.strip().split(" ", -1)[0], kafka.flags()).succeeded();

      try (Worker unused =
          Worker.start(
              kafka.settings(
                  "registry.url=" + registry.url(),
                  "registry.credentials=" + MockRegistry.CREDENTIALS))) {
        assertThat(kafka.awaitResults(2))
            .extracting(Topology::outcome)
            .containsExactly("UNDECODABLE", "SUCCEEDED");
      }
      assertThat(kafka.read(kafka.topics().jobs()))
          .allSatisfy(record -> assertThat(record.headers()).isEmpty());
    }
  }

  @Test
  void dataTooLargeForAMessageTravelsByUri() throws IOException {
    kafka.set("message.max-bytes=100000");
    Path data = Files.writeString(folder.resolve("large.csv"), Sample.random(1, 1500, 20, 1).csv());
    Run refused = Run.of("submit", data, "-y", "y0", kafka.flags());
    assertThat(refused.status()).isEqualTo(2);
    assertThat(refused.err()).contains("--uri");

    try (Worker unused = Worker.start(kafka.settings("data.allowed-prefixes=" + folder.toUri()))) {
      JsonNode result =
          Run.of(
                  "submit",
                  data,
                  "-y",
                  "y0",
                  "--uri",
                  data.toUri(),
                  "--wait",
                  "--json",
                  kafka.flags())
              .succeeded()
              .json();
      assertThat(result.at("/provenance/rows").asInt()).isEqualTo(1500);
    }
  }

  /** What a local fit gives, without the one field that format 2 lacks. */
  private static JsonNode modelInFormat2(List<String> job) throws IOException {
    return ((ObjectNode) Run.of("fit", job, "--json").json().get("model"))
        .putNull("responseMinimums");
  }
}
