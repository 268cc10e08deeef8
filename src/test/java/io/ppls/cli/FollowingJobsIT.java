package io.ppls.cli;

import static io.ppls.testing.Topology.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.ppls.avro.FitJob;
import io.ppls.testing.JavaProcess;
import io.ppls.testing.Jobs;
import io.ppls.testing.ReadCounter;
import io.ppls.testing.TestKafka;
import io.ppls.testing.Topology;
import io.ppls.worker.Worker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** Batches, status, cancelling and waiting. */
@ExtendWith(TestKafka.class)
class FollowingJobsIT {
  private final Topology kafka;
  @TempDir Path folder;

  FollowingJobsIT(Topology kafka) {
    this.kafka = kafka;
    kafka.set("topic.partitions=2", "drain.seconds=0", "worker.name=only");
  }

  @Test
  void aBatchIsSentWholeOrNotAtAll() throws IOException {
    Files.copy(Path.of("examples/additive.csv"), folder.resolve("beside.csv"));
    String good =
"""
{"jobId": "a", "data": "examples/gasoline.csv", "spec": {"responses": ["octane"]}}

{"jobId": "b", "data": "beside.csv", "spec": {"responses": ["y"]}}
""";
    Path batch =
        Files.writeString(
            folder.resolve("batch"),
            good + "{\"data\": \"beside.csv\", \"spec\": {\"responses\": [\"z\"]}}");
    kafka.createTopics();

    Run refused = Run.of("submit", "--batch", batch, kafka.flags());
    assertThat(refused.status()).isEqualTo(2);
    assertThat(refused.err()).contains("Line 4", "'z'", "Nothing was sent");
    assertThat(
            Run.of("submit", "--batch", Files.writeString(batch, good), kafka.flags())
                .succeeded()
                .out())
        .isEqualTo("a\nb\n");
    assertThat(Run.of("status", "--json", kafka.flags()).json().findValuesAsText("state"))
        .containsExactly("QUEUED", "QUEUED");

    try (Worker unused = Worker.start(kafka.settings())) {
      assertThat(
              Run.of("submit", "--batch", batch, "--wait", kafka.flags()).succeeded().out().lines())
          .containsExactlyInAnyOrder("a  SUCCEEDED", "b  SUCCEEDED");
    }
  }

  @Test
  void jobsAreFollowedAndCancelledWhereverTheyAreAndTheirIdsCanBeUsedAgain() throws IOException {
    kafka.set("topic.partitions=1", "jobs.max-running=1");
    FitJob labelled = Jobs.endless("running");
    labelled.setLabels(Map.of("line", "7"));
    kafka.send(
        Jobs.quick("before"),
        Jobs.quick("done"),
        labelled,
        Jobs.endless("next"),
        Jobs.quick("behind"),
        Jobs.quick("deep"));
    Run.of("cancel", "before", kafka.flags()).succeeded();

    try (Worker unused = Worker.start(kafka.settings())) {
      await().atMost(PATIENCE).until(() -> status("running").at("/0/progress").asDouble() > 0);
      JsonNode states = status("before", "done", "running", "deep", "never");
      assertThat(states.findValuesAsText("state"))
          .containsExactly("FAILED", "SUCCEEDED", "RUNNING", "QUEUED", "UNKNOWN");
      assertThat(states.findValuesAsText("worker"))
          .containsExactly("only", "only", "only", "null", "null");

      assertThat(Run.of("cancel", "deep", "done", kafka.flags()).succeeded().err())
          .contains("'done' is neither");
      assertThat(kafka.awaitOutcomes(3)).containsEntry("deep", "CANCELLED");
      Run.of("cancel", "running", "next", kafka.flags()).succeeded();
      assertThat(kafka.awaitOutcomes(6))
          .isEqualTo(
              Map.of(
                  "before",
                  "CANCELLED",
                  "done",
                  "SUCCEEDED",
                  "running",
                  "CANCELLED",
                  "next",
                  "CANCELLED",
                  "behind",
                  "SUCCEEDED",
                  "deep",
                  "CANCELLED"));
      assertThat(
              Run.of("result", "running", "--json", kafka.flags())
                  .json()
                  .at("/labels/line")
                  .asText())
          .isEqualTo("7");

      kafka.send(Jobs.quick("running"));
      Run.of("result", "running", "--wait", kafka.flags()).succeeded();
    }
  }

  @Test
  void waitingForAnIdThatWasSentAgainGivesTheNewResult() throws IOException {
    kafka.send(Jobs.quick("daily"));
    try (Worker unused = Worker.start(kafka.settings())) {
      kafka.awaitResults(1);
      FitJob again = Jobs.endless("daily");
      again.setTimeoutSeconds(4);
      kafka.send(again);

      assertThat(status("daily").at("/0/state").asText()).isIn("QUEUED", "RUNNING");
      assertThat(
              Run.of("result", "daily", "--wait", "--json", kafka.flags())
                  .json()
                  .at("/error/code")
                  .asText())
          .isEqualTo("TIMEOUT");
    }
  }

  @Test
  void askingReadsNoPileOfResultsButFindsThemEvenWithoutTheirMetrics() throws Exception {
    try (Worker unused = Worker.start(kafka.settings())) {
      kafka.send(
          IntStream.range(0, 600).mapToObj(i -> Jobs.quick("job-" + i)).toArray(FitJob[]::new));
      kafka.awaitResults(600);
    }
    kafka.send(Jobs.quick("unfinished"));
    List<String> counting =
        kafka.flags(
            "kafka.interceptor.classes=" + ReadCounter.class.getName(), "kafka.max.poll.records=1");

    assertThat(Run.of("status", "job-0", "unfinished", "never", counting).out())
        .contains("SUCCEEDED", "QUEUED", "UNKNOWN");
    assertThat(Run.of("result", "unfinished", counting).err()).contains("no result yet");
    assertThat(ReadCounter.READ.get(kafka.topics().results())).isNull();
    assertThat(ReadCounter.READ.get(kafka.topics().jobs())).as("one for each command").isEqualTo(2);
    Run.of("result", "job-0", counting).succeeded();
    assertThat(ReadCounter.READ.get(kafka.topics().results())).isLessThan(50);

    try (Admin admin = kafka.clients().admin()) {
      admin.deleteTopics(List.of(kafka.topics().metrics())).all().get();
    }
    Run.of("result", "job-0", kafka.flags()).succeeded();
  }

  @Test
  void aWaitThatIsInterruptedSaysHowToGoOn() throws IOException {
    List<String> arguments =
        Stream.concat(
                Stream.of(
                    "submit", "examples/additive.csv", "-y", "y", "--job-id", "my job", "--wait"),
                kafka.flags().stream())
            .toList();
    try (JavaProcess waiting = new JavaProcess(Main.class, List.of(), arguments)) {
      waiting.awaitOutput("(waiting for)");
      waiting.terminate();

      assertThat(waiting.output()).contains("ppls result 'my job' --wait", "ppls cancel 'my job'");
    }
  }

  private JsonNode status(String... ids) throws IOException {
    return Run.of("status", List.of(ids), "--json", kafka.flags()).succeeded().json();
  }
}
