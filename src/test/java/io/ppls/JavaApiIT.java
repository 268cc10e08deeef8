package io.ppls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.ppls.avro.FitJob;
import io.ppls.avro.FitResult;
import io.ppls.avro.Status;
import io.ppls.testing.Jobs;
import io.ppls.testing.Sample;
import io.ppls.testing.TestKafka;
import io.ppls.testing.Topology;
import io.ppls.worker.Worker;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

@ExtendWith(TestKafka.class)
class JavaApiIT {
  private static final List<String> COLUMNS = List.of("a", "b", "y");
  private static final double[][] ROWS = {
    {0, 0, 1}, {1, 0, 2}, {0, 1, 3}, {1, 1, 4}, {2, 1, 5}, {1, 2, 6}
  };

  private final FitJob job = Ppls.job("plane", "{\"responses\": [\"y\"]}", COLUMNS, ROWS);

  @Test
  void fitsSavesAndPredictsByName(@TempDir Path folder) throws IOException {
    Ppls.writeModel(Ppls.fit(job), folder.resolve("model"));
    FitResult model = Ppls.readModel(folder.resolve("model"));

    assertThat(Ppls.predict(model, List.of("b", "other", "a"), new double[][] {{3, 99, 2}})[0])
        .containsExactly(new double[] {9}, within(1e-12));
    assertThatThrownBy(() -> Ppls.predict(model, List.of("b"), new double[][] {{3}}))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("'a'");
  }

  @Test
  void givesASplineModelsFittedFunctions() {
    Sample random = Sample.additive(1, 300, 2);
    FitResult model =
        Ppls.fit(
            random
                .withY((i, r) -> Math.pow(random.x()[i][1], 2) + random.x()[i][0])
                .job("bowl", "'basis': {'type': 'SPLINE'}"));

    double[] bowl = Ppls.fittedFunction(model, "x1", "y0", new double[] {0, 2});

    assertThat(bowl[1] - bowl[0]).isCloseTo(4, within(0.01));
    assertThatThrownBy(() -> Ppls.fittedFunction(Ppls.fit(job), "a", "y", bowl))
        .isInstanceOf(IllegalArgumentException.class);
  }

  @Test
  void badArgumentsThrowAndBadJobsFail() {
    assertThatThrownBy(() -> Ppls.job("j", "{\"response\": []}", COLUMNS, ROWS))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("'responses'");
    assertThatThrownBy(() -> Ppls.job("j", "{}", COLUMNS, new double[][] {{1, 2}, {3, 4, 5, 6}}))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("Row 1");
    FitJob endless = Jobs.endless("long");
    endless.setTimeoutSeconds(1);
    assertThat(Ppls.fit(endless).getError().getCode()).isEqualTo("TIMEOUT");
  }

  @Test
  void submitsAndAwaits(Topology kafka) {
    try (PplsClient client = new PplsClient(kafka.values())) {
      PplsClient.Submission submission = client.submit(job);
      assertThat(submission.await(Duration.ofMillis(200))).isEmpty();

      try (Worker unused = Worker.start(kafka.settings())) {
        assertThat(submission.await(Topology.PATIENCE).orElseThrow().getSelected().getComponents())
            .isEqualTo(2);
        assertThat(client.result("plane", Duration.ZERO).orElseThrow().getStatus())
            .isEqualTo(Status.SUCCEEDED);
      }
    }
  }

  @Test
  void anAutomaticFitGivesTheSameModelThroughKafka(Topology kafka) {
    FitJob automatic =
        Sample.spectra(1, 30, 200, 1e-3).job("auto", "'auto': true, 'outerFolds': 2");
    FitResult local = Ppls.fit(automatic);

    try (PplsClient client = new PplsClient(kafka.values());
        Worker unused = Worker.start(kafka.settings())) {
      FitResult remote = client.submit(automatic).await(Topology.PATIENCE).orElseThrow();

      assertThat(remote.getAssessment().getOuterFolds()).isEqualTo(2);
      // The job went in format 2, which lacks these fields.
      local.getModel().setResponseMinimums(null);
      local.getAssessment().setOuterRepeats(null);
      assertThat(remote.getModel()).isEqualTo(local.getModel());
      assertThat(remote.getAssessment()).isEqualTo(local.getAssessment());
    }
  }
}
