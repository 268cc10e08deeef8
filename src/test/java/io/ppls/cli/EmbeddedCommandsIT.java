package io.ppls.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.ppls.avro.FitResult;
import io.ppls.broker.EmbeddedBroker;
import io.ppls.testing.JavaProcess;
import io.ppls.testing.Jobs;
import io.ppls.testing.Topology;
import io.ppls.worker.Worker;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The commands that bring their own broker, as processes. */
class EmbeddedCommandsIT {
  @TempDir Path folder;

  @Test
  void theDemoFitsItsExamples() throws IOException {
    try (JavaProcess demo = start("demo", "--out-dir", folder)) {
      assertThat(demo.awaitExit()).isZero();
      assertThat(demo.output())
          .contains(
              "== auto",
              "RMSE of plain PLS",
              "== gasoline",
              "== additive",
              "RMSECV",
              folder.resolve("additive.html").toString())
          .doesNotContain("Error", "Warning");
      assertThat(folder.resolve("gasoline.html")).content().contains("predicts octane well");
    }
  }

  @Test
  void resultsOutliveTheProcessThatMadeThem() throws IOException {
    int port = EmbeddedBroker.freePort();
    List<String> server = List.of("--bootstrap-server", "127.0.0.1:" + port);
    try (JavaProcess worker =
        start(
            "worker",
            "--embedded",
            "--data-dir",
            folder,
            "--http-port",
            0,
            server.get(0),
            server.get(1))) {
      worker.awaitOutput("(Partitions assigned)");
      Run.of(
              "submit",
              "examples/gasoline.csv",
              "-y",
              "octane",
              "--job-id",
              "kept",
              "--wait",
              server)
          .succeeded();
      try (JavaProcess rival =
          start("broker", "--port", EmbeddedBroker.freePort(), "--data-dir", folder)) {
        assertThat(rival.awaitExit()).isEqualTo(2);
        assertThat(rival.output()).contains("Another broker is using");
      }
      assertThat(worker.terminate()).isZero();
    }

    try (JavaProcess broker = start("broker", "--port", port, "--data-dir", folder)) {
      broker.awaitOutput("(Kafka is ready)");
      assertThat(Run.of("result", "kept", server).succeeded().out()).contains("octane");
      assertThat(broker.terminate()).isZero();
    }
  }

  /** The folder was left by a release after one job. That job must be found, and not run again. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void aReleasesBrokerDataStillOpens(int format) throws IOException {
    Process tar =
        new ProcessBuilder(
                "tar",
                "-xzf",
                "src/test/resources/formats/" + format + "/broker-data.tar.gz",
                "-C",
                folder.toString())
            .start();
    assertThat(tar.onExit().join().exitValue()).isZero();
    try (EmbeddedBroker broker =
        EmbeddedBroker.start(EmbeddedBroker.freePort(), folder, Map.of())) {
      Topology kafka = new Topology(broker.bootstrapServers());
      kafka.set("topic.prefix=ppls");
      kafka.send(Jobs.quick("new"));
      try (Worker unused = Worker.start(kafka.settings())) {
        kafka.awaitResults(2);
      }
      assertThat(kafka.awaitResults(2))
          .extracting(FitResult::getJobId)
          .containsExactly("fixture", "new");
    }
  }

  private static JavaProcess start(Object... arguments) throws IOException {
    return new JavaProcess(
        Main.class, List.of(), Arrays.stream(arguments).map(String::valueOf).toList());
  }
}
