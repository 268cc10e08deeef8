package io.ppls.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.ppls.Ppls;
import io.ppls.avro.FitJob;
import io.ppls.avro.FitResult;
import io.ppls.avro.JobData;
import io.ppls.avro.JobMetrics;
import io.ppls.plain.Dense;
import io.ppls.report.Report;
import io.ppls.spec.Doubles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * What releases wrote must stay readable. Add to schemas/released and the fixtures; never edit
 * them.
 */
class CompatibilityTest {
  private static final List<String> RECORDS = List.of("FitJob", "FitResult", "JobMetrics");

  static List<String> versions() {
    return ReleasedSchemas.VERSIONS;
  }

  @Test
  void everyReleasedFolderIsKnown() throws IOException {
    try (Stream<Path> folders = Files.list(Path.of("schemas/released"))) {
      assertThat(folders.map(folder -> folder.getFileName().toString()))
          .containsExactlyInAnyOrderElementsOf(versions());
    }
  }

  @ParameterizedTest
  @MethodSource("versions")
  void theCurrentSchemasReadEveryReleasedOne(String version) throws IOException {
    for (String name : RECORDS) {
      assertThat(
              SchemaCompatibility.checkReaderWriterCompatibility(
                      current(name), ReleasedSchemas.load(version, name))
                  .getResult()
                  .getIncompatibilities())
          .isEmpty();
    }
  }

  @Test
  void bothCopiesOfTheSpecAgreeAndEveryFieldIsDocumentedAndOptionalUnlessRequired()
      throws IOException {
    Schema provenance = current("FitResult").getField("provenance").schema().getTypes().get(1);
    assertThat(provenance.getField("spec").schema().getTypes().get(1))
        .hasToString(current("FitJob").getField("spec").schema().toString());
    for (String name : RECORDS) {
      for (JsonNode fields : allFields(new ObjectMapper().readTree(current(name).toString()))) {
        assertThat(fields.path("doc").asText()).isNotEmpty();
        assertThat(fields.has("default"))
            .as(fields.get("name").asText())
            .isNotEqualTo(fields.get("doc").asText().startsWith("Required."));
      }
    }
  }

  @ParameterizedTest
  @MethodSource("versions")
  void aStoredJobStillGivesItsStoredResult(String version) throws IOException {
    FitJob job = Codec.jobs().decode(Files.readAllBytes(fixture(version, "job.bin")));
    FitResult stored = Codec.results().decode(Files.readAllBytes(fixture(version, "result.bin")));
    JobMetrics metrics =
        Codec.metrics().decode(Files.readAllBytes(fixture(version, "metrics.bin")));

    assertThat(Ppls.fit(job).getSelected().getRmse().get(0))
        .isCloseTo(stored.getSelected().getRmse().get(0), within(1e-9));
    assertThat(Ppls.fit(job).getProvenance().getDataSha256())
        .isEqualTo(stored.getProvenance().getDataSha256());
    assertThat(metrics.getRmse()).isEqualTo(stored.getSelected().getRmse());
  }

  /** Each was fitted to the stored job's table, and holds its own fitted values. */
  @ParameterizedTest
  @MethodSource("versions")
  void storedModelsStillPredictAndReport(String version) throws IOException {
    JobData data = Codec.jobs().decode(Files.readAllBytes(fixture(version, "job.bin"))).getData();
    for (String name : List.of("linear.avro", "spline.avro", "kernel.avro")) {
      FitResult model = Ppls.readModel(fixture(version, name));
      double[][] predicted = Ppls.predict(model, data.getColumns(), Doubles.arrays(data.getRows()));

      assertThat(Dense.column(predicted, 0))
          .containsExactly(Doubles.array(model.getDiagnostics().getFitted().get(0)), within(1e-9));
      assertThat(Report.html(model)).contains("The model predicts");
    }
  }

  private static Path fixture(String version, String name) {
    return Path.of("src/test/resources/formats", version, name);
  }

  private static Schema current(String name) throws IOException {
    return new Schema.Parser().parse(Path.of("schemas", name + ".avsc").toFile());
  }

  private static List<JsonNode> allFields(JsonNode node) {
    List<JsonNode> fields = new ArrayList<>();
    node.path("fields").forEach(fields::add);
    node.forEach(child -> fields.addAll(allFields(child)));
    return fields;
  }
}
