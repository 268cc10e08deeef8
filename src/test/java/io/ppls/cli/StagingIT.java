package io.ppls.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.io.NumberOutput;
import com.fasterxml.jackson.databind.JsonNode;
import io.ppls.Ppls;
import io.ppls.PplsClient;
import io.ppls.avro.FitJob;
import io.ppls.avro.FitResult;
import io.ppls.testing.S3Server;
import io.ppls.testing.Sample;
import io.ppls.testing.TestKafka;
import io.ppls.testing.Topology;
import io.ppls.worker.Worker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** Tables that are too large for a message, from the command and from Java. */
@ExtendWith(TestKafka.class)
class StagingIT {
  private static final String SMALL_MESSAGES = "message.max-bytes=65536";
  private final Topology kafka;
  private final S3Server s3 = new S3Server();
  @TempDir Path folder;

  StagingIT(Topology kafka) throws Exception {
    this.kafka = kafka;
    kafka.set("topic.partitions=1", "data.s3.endpoint=" + s3.endpoint());
  }

  @AfterEach
  void stopStore() throws Exception {
    s3.close();
  }

  @Test
  void fiveThousandByAThousandGoesThroughFromBoth() throws IOException {
    Random random = new Random(1);
    double[][] rows =
        Stream.generate(() -> random.doubles(1000).toArray()).limit(5000).toArray(double[][]::new);
    List<String> names = IntStream.range(0, 1000).mapToObj(column -> "x" + column).toList();
    String spec = "{\"responses\": [\"x0\"], \"maxComponents\": 2, \"validation\": {\"folds\": 2}}";
    FitJob job = Ppls.job("large", spec, names, rows);
    List<Object> submit =
        List.of(
            "submit",
            csv("large.csv", names, rows),
            "--spec",
            Files.writeString(folder.resolve("spec.json"), spec),
            "--wait",
            "--json");
    FitResult local = Ppls.fit(job);

    try (Worker unused = worker();
        PplsClient client = new PplsClient(kafka.values("data.stage=s3://lab/stage/large"))) {
      FitResult fromJava = client.submit(job).await(Topology.PATIENCE).orElseThrow();
      JsonNode fromCommand =
          Run.of(submit, kafka.flags("data.stage=s3://lab/stage/large")).succeeded().json();

      assertThat(fromJava.getModel().getCoefficients())
          .isEqualTo(local.getModel().getCoefficients());
      assertThat(
              List.of(
                  fromJava.getProvenance().getDataSha256(),
                  fromCommand.at("/provenance/dataSha256").asText()))
          .containsOnly(local.getProvenance().getDataSha256());
      assertThat(s3.keys())
          .filteredOn(key -> key.contains("large/"))
          .singleElement()
          .asString()
          .matches("stage/large/[0-9a-f]{64}.ppls");
      assertThat(job.getData().getUri()).isNull();
    }
  }

  @Test
  void aStagedJobHasTheResultOfItsMessage() throws IOException {
    Sample sample = Sample.spectra(1, 60, 200, 1e-3);
    List<String> axis =
        IntStream.range(0, 200).mapToObj(column -> "nm" + (1100 + 2 * column)).toList();
    List<String> lines = new ArrayList<>(List.of("id,site,y," + String.join(",", axis)));
    for (int row = 0; row < 60; row++) {
      lines.add(
          "S%d,%s,%s,%s"
              .formatted(
                  row,
                  List.of("north", "07", "süd").get(row % 3),
                  row == 5 ? "" : sample.y()[row][0],
                  line(sample.x()[row])));
    }
    List<Object> submit =
        List.of(
            "submit",
            Files.write(folder.resolve("data.csv"), lines),
            "-y",
            "y",
            "--categories",
            "site",
            "--missing",
            "drop_rows",
            "--drop-rows",
            "S7",
            "--preprocess",
            "snv",
            "--folds",
            2,
            "--max-components",
            3,
            "--transfer-from",
            csv("from.csv", axis, sample.x()),
            "--transfer-to",
            csv("to.csv", axis, sample.withX((i, j) -> 1.01 * sample.x()[i][j] + 1e-4 * j).x()),
            "--wait",
            "--json");

    try (Worker unused = worker()) {
      JsonNode sent = Run.of(submit, kafka.flags(stage())).succeeded().json();
      assertThat(folder.resolve("stage")).doesNotExist();
      JsonNode staged = Run.of(submit, kafka.flags(stage(), SMALL_MESSAGES)).succeeded().json();

      assertThat(folder.resolve("stage").toFile().list())
          .hasSize(3)
          .allMatch(name -> name.matches("[0-9a-f]{64}.ppls"));
      for (String part :
          List.of("/model", "/selected", "/diagnostics", "/warnings", "/provenance/dataSha256")) {
        assertThat(staged.at(part)).isEqualTo(sent.at(part)).isNotEqualTo(sent.at("/none"));
      }
    }
  }

  @Test
  void aJobKeepsTheFormatThatItsTableNeeds() {
    FitJob job = Sample.random(1, 3000, 4, 1).job("numbered", "");
    job.getData().setRowNumbers(IntStream.range(5, 3005).boxed().toList());
    try (Worker unused = worker();
        PplsClient client = new PplsClient(kafka.values(stage(), SMALL_MESSAGES))) {
      FitResult result = client.submit(job).await(Topology.PATIENCE).orElseThrow();
      assertThat(folder.resolve("stage")).isNotEmptyDirectory();
      assertThat(result.getDiagnostics().getRows())
          .isEqualTo(Ppls.fit(job).getDiagnostics().getRows());
      assertThat(result.getModel().getIntervals()).as("an addition of format 2").isNotNull();
    }
  }

  @Test
  void aBatchGoesByTheTopicsOwnLimitAndReportsWhatItCannotStage() throws IOException {
    Files.writeString(folder.resolve("small.csv"), Sample.random(1, 20, 3, 1).csv());
    Files.writeString(folder.resolve("large.csv"), Sample.random(1, 2000, 9, 1).csv());
    Path batch =
        Files.write(
            folder.resolve("batch"),
            Stream.of("small", "large")
                .map(
                    name ->
                        "{\"jobId\": \"%s\", \"data\": \"%s\"}"
                            .formatted(name, folder.resolve(name + ".csv")))
                .toList());
    List<Object> submit = List.of("submit", "--batch", batch, "-y", "y0", "--wait");

    new PplsClient(kafka.values(SMALL_MESSAGES)).close();

    try (Worker unused = worker()) {
      assertThat(Run.of(submit, kafka.flags(stage())).succeeded().out())
          .contains("small  SUCCEEDED", "large  SUCCEEDED");
      assertThat(Run.of(submit, kafka.flags()).err())
          .contains("Line 2 was not sent", "Set data.stage");

      Run refused = Run.of(submit, kafka.flags("data.stage=s3://absent/"));
      assertThat(refused.status()).isEqualTo(2);
      assertThat(refused.out()).contains("small  SUCCEEDED");
      assertThat(refused.err()).contains("Line 2 was not sent", "404 (NoSuchBucket)");
    }
  }

  private String stage() {
    return "data.stage=" + folder.resolve("stage").toUri();
  }

  private Worker worker() {
    kafka.set("data.allowed-prefixes=s3://lab/stage," + folder.toUri());
    // Otherwise a sender with small messages might be the first to create the topics.
    kafka.createTopics();
    return Worker.start(kafka.settings());
  }

  private Path csv(String name, List<String> columns, double[][] rows) throws IOException {
    Stream<String> lines =
        Stream.concat(
            Stream.of(String.join(",", columns)), Arrays.stream(rows).map(StagingIT::line));
    return Files.write(folder.resolve(name), lines.toList());
  }

  private static String line(double[] row) {
    return Arrays.stream(row)
        .mapToObj(value -> NumberOutput.toString(value, /* useFastWriter= */ true))
        .collect(Collectors.joining(","));
  }
}
