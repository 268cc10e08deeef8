package io.ppls.wire;

import static org.apache.avro.SchemaNormalization.toParsingForm;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.ppls.Ppls;
import io.ppls.avro.FitJob;
import io.ppls.avro.FitResult;
import io.ppls.avro.JobData;
import io.ppls.avro.JobMetrics;
import io.ppls.avro.MetricsBlock;
import io.ppls.cluster.IdFilter;
import io.ppls.format.Format;
import io.ppls.plain.Dense;
import io.ppls.records.ResultReader;
import io.ppls.report.Report;
import io.ppls.spec.Doubles;
import java.io.IOException;
import java.lang.invoke.MethodType;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.apache.avro.JsonProperties;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;
import org.apache.avro.specific.SpecificRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What releases wrote must stay readable. Add to schemas/released and the fixtures; never edit
 * them.
 */
class CompatibilityTest {
  private static final List<String> RECORDS = List.of("FitJob", "FitResult", "JobMetrics");

  /** For each released format, the CRC-32 of its schema files in the order of their names. */
  private static final Map<String, Long> CHECKSUMS =
      Map.of("1", 1969550115L, "2", 1173301198L, "3", 1429201853L);

  private static List<String> namesIn(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.map(file -> file.getFileName().toString()).sorted().toList();
    }
  }

  private static List<String> records(String version) throws IOException {
    return namesIn(Path.of("schemas/released", version)).stream()
        .map(file -> file.replace(".avsc", ""))
        .toList();
  }

  static List<String> versions() throws IOException {
    return namesIn(Path.of("schemas/released"));
  }

  @Test
  void theFormatsAreTheReleasedOnesAndAtMostOneMore() throws IOException {
    assertThat(Format.numbers())
        .startsWith(versions().toArray(String[]::new))
        .hasSizeLessThanOrEqualTo(versions().size() + 1);
    assertThat(records(".."))
        .filteredOn(name -> !name.equals("released"))
        .containsExactlyInAnyOrderElementsOf(Format.messages());
  }

  /** Once the current format has its folder, this freezes the files in schemas/ too. */
  @ParameterizedTest
  @MethodSource("versions")
  void aReleasedFormatNeverChanges(String version) throws IOException {
    CRC32 checksum = new CRC32();
    for (String name : records(version)) {
      Path file = Path.of("schemas/released", version, name + ".avsc");
      checksum.update(Files.readAllBytes(file));
      assertThat(Format.numbered(version).schemaText(name)).isEqualTo(Files.readString(file));
    }
    assertThat(checksum.getValue()).isEqualTo(CHECKSUMS.get(version));
  }

  /** Workers of different releases read each other's notes, and know them by fingerprint. */
  @ParameterizedTest
  @EnumSource(Format.class)
  void notesAndCancelsAreTheSameInEveryFormat(Format format) throws IOException {
    assertThat(toParsingForm(Codec.notes().schema(format)))
        .isEqualTo(toParsingForm(released("2", "WorkerNote")));
    assertThat(toParsingForm(Codec.cancels().schema(format)))
        .isEqualTo(toParsingForm(released("2", "JobCancel")));
  }

  @ParameterizedTest
  @MethodSource("versions")
  void theCurrentSchemasReadEveryReleasedOne(String version) throws IOException {
    for (String name : records(version)) {
      assertThat(
              SchemaCompatibility.checkReaderWriterCompatibility(
                      current(name), released(version, name))
                  .getResult()
                  .getIncompatibilities())
          .isEmpty();
    }
  }

  /** Older formats are written by position, and compiled programs call get(int) and ordinal(). */
  @ParameterizedTest
  @MethodSource("versions")
  void releasedFieldsAndSymbolsKeepTheirPlacesAndNewFieldsDefaultToNull(String version)
      throws IOException {
    for (String name : records(version)) {
      Map<String, Schema> today = namedTypes(current(name));
      for (Schema old : namedTypes(released(version, name)).values()) {
        assertThat(today).containsKey(old.getFullName());
        Schema now = today.get(old.getFullName());
        assertThat(members(now)).as(old.getName()).startsWith(members(old).toArray(String[]::new));
        if (old.getType() == Schema.Type.RECORD) {
          assertThat(now.getFields().stream().skip(old.getFields().size()))
              .as("new fields of " + old.getName())
              .allMatch(Schema.Field::hasDefaultValue)
              .allMatch(field -> field.schema().isNullable())
              .allMatch(field -> JsonProperties.NULL_VALUE.equals(field.defaultVal()));
        }
      }
    }
  }

  @ParameterizedTest
  @MethodSource("versions")
  void everyReleasedConstructorIsStillThere(String version)
      throws IOException, ReflectiveOperationException {
    for (String name : records(version)) {
      for (Schema old : namedTypes(released(version, name)).values()) {
        if (old.getType() == Schema.Type.RECORD) {
          Class<?> type = Class.forName(old.getFullName());
          List<Class<?>> parameters = new ArrayList<>();
          for (Schema.Field field : old.getFields()) {
            Class<?> held = type.getDeclaredField(field.name()).getType();
            parameters.add(MethodType.methodType(held).wrap().returnType());
          }
          assertThat(
                  Stream.of(type.getConstructors()).map(each -> List.of(each.getParameterTypes())))
              .as("constructors of " + old.getName())
              .contains(parameters);
        }
      }
    }
  }

  /** A model file's header has the very text that its release sent to a registry. */
  @ParameterizedTest
  @MethodSource("versions")
  void aReleasedSchemaIsRegisteredAsItsReleaseDid(String version) throws IOException {
    assertThat(Codec.results().schema(Format.numbered(version)))
        .hasToString(AvroContainer.schema(Files.readAllBytes(fixture(version, "linear.avro"))));
  }

  @ParameterizedTest
  @MethodSource("versions")
  void storedRecordsAreWrittenAgainByteForByte(String version) throws IOException {
    assertRewritten(Codec.jobs(), version, "job.bin");
    assertRewritten(Codec.results(), version, "result.bin");
    assertRewritten(Codec.metrics(), version, "metrics.bin");
    if (records(version).contains("WorkerNote")) {
      assertRewritten(Codec.notes(), version, "note.bin");
      assertRewritten(Codec.cancels(), version, "cancel.bin");
    }
    if (records(version).contains("MetricsBlock")) {
      assertRewritten(Codec.blocks(), version, "block.bin");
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

  @Test
  void aStoredBlockOfTheIndexStillFindsItsId() throws IOException {
    MetricsBlock block = Codec.blocks().decode(Files.readAllBytes(fixture("3", "block.bin")));

    assertThat(new IdFilter.Probe("fixture").mayBeIn(block.getFilter())).isTrue();
    assertThat(new IdFilter.Probe("another").mayBeIn(block.getFilter())).isFalse();
  }

  /**
   * Each was fitted to the stored job's table, and holds its own fitted values. StoredModelsTest
   * has those of format 3.
   */
  @ParameterizedTest
  @ValueSource(strings = {"1", "2"})
  void storedModelsStillPredictAndReport(String version) throws IOException {
    JobData data = Codec.jobs().decode(Files.readAllBytes(fixture(version, "job.bin"))).getData();
    List<String> kinds =
        version.equals("1")
            ? List.of("linear", "spline", "kernel")
            : List.of("linear", "spline", "kernel", "blend");
    for (String kind : kinds) {
      FitResult model = Ppls.readModel(fixture(version, kind + ".avro"));
      double[][] predicted = Ppls.predict(model, data.getColumns(), Doubles.arrays(data.getRows()));

      assertThat(Dense.column(predicted, 0))
          .containsExactly(Doubles.array(model.getDiagnostics().getFitted().get(0)), within(1e-9));
      assertThat(Report.html(ResultReader.read(model))).containsPattern("<h1>[^<]*model predicts");
    }
  }

  private static <T extends SpecificRecord> void assertRewritten(
      Codec<T> codec, String version, String name) throws IOException {
    byte[] stored = Files.readAllBytes(fixture(version, name));
    assertThat(codec.encode(codec.decode(stored), Format.numbered(version))).isEqualTo(stored);
  }

  private static Map<String, Schema> namedTypes(Schema schema) {
    Map<String, Schema> types = new HashMap<>();
    if (schema.getType() == Schema.Type.RECORD || schema.getType() == Schema.Type.ENUM) {
      types.put(schema.getFullName(), schema);
    }
    WriterSchemas.children(schema).forEach(child -> types.putAll(namedTypes(child)));
    return types;
  }

  private static List<String> members(Schema type) {
    return type.getType() == Schema.Type.ENUM
        ? type.getEnumSymbols()
        : type.getFields().stream().map(field -> field.name() + shape(field.schema())).toList();
  }

  private static String shape(Schema type) {
    List<Schema> parts =
        type.getType() == Schema.Type.RECORD ? List.of() : WriterSchemas.children(type);
    return " " + type.getFullName() + parts.stream().map(CompatibilityTest::shape).toList();
  }

  private static Schema released(String version, String name) throws IOException {
    return current("released/" + version + "/" + name);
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
