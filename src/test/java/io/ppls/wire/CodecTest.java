package io.ppls.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.ppls.avro.FitJob;
import io.ppls.cluster.Settings;
import io.ppls.error.ErrorCode;
import io.ppls.error.JobException;
import io.ppls.error.UnavailableException;
import io.ppls.format.Format;
import io.ppls.pool.Supervisor;
import io.ppls.testing.Jobs;
import io.ppls.testing.MockRegistry;
import io.ppls.testing.Sample;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.avro.Schema;
import org.apache.avro.file.CodecFactory;
import org.apache.avro.file.DataFileReader;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.file.SeekableByteArrayInput;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.generic.GenericRecordBuilder;
import org.apache.avro.specific.SpecificDatumWriter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Framings, held against Avro's own readers and writers. */
class CodecTest {
  /** Another team's idea of a job: fewer fields, another order, floats, and a field of its own. */
  private static final Schema FOREIGN =
      parse(
          """
          {'type': 'record', 'name': 'FitJob', 'namespace': 'lab', 'fields': [
            {'name': 'operator', 'type': 'string'},
            {'name': 'data', 'type': {'type': 'record', 'name': 'JobData', 'fields': [
              {'name': 'rows', 'type': {'type': 'array', 'items': {'type': 'array', 'items': 'float'}}},
              {'name': 'columns', 'type': {'type': 'array', 'items': 'string'}}]}},
            {'name': 'spec', 'type': {'type': 'record', 'name': 'FitSpec', 'fields': [
              {'name': 'responses', 'type': {'type': 'array', 'items': 'string'}},
              {'name': 'scales', 'type': ['null', 'boolean'], 'default': null}]}},
            {'name': 'jobId', 'type': 'string'}]}
          """);

  private final Codec<FitJob> codec = Codec.jobs();
  private final FitJob job = Jobs.quick("job");

  @Test
  void singleObjectEncodingIsAvrosOwn() throws IOException {
    job.getData().setRows(List.of(List.of(0.1, Math.PI), List.of(Double.NaN, 1e-300)));
    assertThat(codec.encode(job)).isEqualTo(job.toByteBuffer().array());
    assertThat(codec.encode(codec.decode(codec.encode(job)))).isEqualTo(codec.encode(job));
    assertThat(codec.decode(codec.encode(job)).getData().getRows())
        .isEqualTo(job.getData().getRows());
  }

  @ParameterizedTest
  @ValueSource(strings = {"null", "deflate", "snappy", "zstandard", "bzip2"})
  void containersInEachCodec(String name) throws IOException {
    assertThat(codec.encode(codec.decode(container(name, job)))).isEqualTo(codec.encode(job));
  }

  @Test
  void avroReadsOurContainers() throws IOException {
    try (DataFileReader<GenericRecord> file =
        new DataFileReader<>(
            new SeekableByteArrayInput(codec.encodeAsContainer(job)), new GenericDatumReader<>())) {
      assertThat(file.next().get("jobId")).hasToString("job");
      assertThat(file.hasNext()).isFalse();
    }
  }

  @Test
  void aCompatibleWriterSchemaIsResolvedButAnUnknownOptionIsNotIgnored() throws IOException {
    FitJob decoded = codec.decode(container("null", foreignJob(null)));
    assertThat(decoded.getData().getRows()).containsExactly(List.of(1.5, 2.0));
    assertThat(decoded.getSpec().getResponses()).containsExactly("y");

    assertThatThrownBy(() -> codec.decode(container("null", foreignJob(true))))
        .hasMessageContaining("no field 'scales'")
        .hasMessageContaining("'scale'");
  }

  @Test
  void registryFraming() throws IOException {
    try (MockRegistry mock = new MockRegistry()) {
      SchemaRegistry registry =
          new SchemaRegistry(
              new RegistryHttp(mock.url() + "/", MockRegistry.AUTHORIZATION, null),
              Map.of("FitJob", "jobs"));
      int id = registry.register("jobs", Codec.jobs(), Format.CURRENT);
      Function<Integer, FitJob> decode =
          claimed ->
              codec.decode(
                  codec.encodeForRegistry(job, Format.CURRENT, claimed),
                  registry,
                  1 << 20,
                  Supervisor.withWholeHeap());

      assertThat(codec.encode(decode.apply(id))).isEqualTo(codec.encode(job));
      assertThatThrownBy(() -> decode.apply(99))
          .isInstanceOf(JobException.class)
          .hasMessageContaining("no schema with its id 99");
      mock.away.set(true);
      assertThat(decode.apply(id).getJobId()).isEqualTo("job");
      assertThatThrownBy(() -> decode.apply(99)).isInstanceOf(UnavailableException.class);
    }
  }

  @Test
  void anIdIsLookedUpInTheContextOfTheTopicsSubjectAndThenWithoutIt() throws IOException {
    try (MockRegistry mock = new MockRegistry()) {
      int shared = mock.add(Codec.metrics().schema(Format.ONE).toString());
      mock.otherContext.put("lab.jobs-value", Map.of(shared, codec.schema(Format.ONE).toString()));
      int underAnotherSubject = mock.add(codec.schema(Format.ONE).toString());
      SchemaRegistry registry =
          new Settings(
                  Map.of(
                      "topic.prefix",
                      "lab",
                      "registry.url",
                      mock.url(),
                      "registry.credentials",
                      MockRegistry.CREDENTIALS))
              .registry();

      for (int id : new int[] {shared, underAnotherSubject}) {
        byte[] value = codec.encodeForRegistry(job, Format.ONE, id);
        assertThat(codec.decode(value, registry, 1 << 20, Supervisor.withWholeHeap()).getJobId())
            .isEqualTo("job");
      }
    }
  }

  @Test
  void anythingElseIsToldWhatItLooksLike() throws IOException {
    byte[] framed = codec.encode(job);
    assertUndecodable(" {\"jobId\": \"a\"}".getBytes(UTF_8), "looks like JSON");
    assertUndecodable("a,b\n1,2\n".getBytes(UTF_8), "looks like plain text");
    for (Format format : Format.values()) {
      byte[] whole = codec.encode(job, format);
      assertUndecodable(Arrays.copyOfRange(whole, 10, whole.length), "looks like unframed Avro");
    }
    assertUndecodable(
        codec.encodeForRegistry(job, Format.CURRENT, 7),
        "Schema Registry framing, but no registry.url");
    assertUndecodable(Codec.results().encode(Sample.random(1, 9, 2, 1).fit("")), "fingerprint");
    assertUndecodable(Arrays.copyOf(framed, framed.length - 1), "cut short");
    assertUndecodable(Arrays.copyOf(framed, framed.length + 1), "left over");
    assertUndecodable(container("null", job, job), "2 records");
    assertUndecodable(new byte[0], "is empty");
  }

  @Test
  void claimedLengthsAreCheckedBeforeAnythingIsAllocated() {
    byte[] header = Arrays.copyOf(codec.encode(job), 10);
    byte[] twoBillion = {-2, -1, -1, -1, 14};
    assertUndecodable(ByteBuffer.allocate(20).put(header).put(twoBillion).array(), "claims");
    assertUndecodable(
        ByteBuffer.allocate(20).put(header).put((byte) 0).put(twoBillion).array(),
        "claims more items");
    assertUndecodable(
        ByteBuffer.allocate(20).put("Obj\1\2".getBytes(UTF_8)).put(twoBillion).array(), "claims");
  }

  @ParameterizedTest
  @ValueSource(strings = {"deflate", "snappy", "zstandard", "bzip2"})
  void decompressionStopsAtTheLimit(String name) throws IOException {
    job.getData().setPacked(ByteBuffer.allocate(2_000_000));
    byte[] bomb = container(name, job);
    assertThatThrownBy(() -> codec.decode(bomb, null, 1_000_000, Supervisor.withWholeHeap()))
        .hasMessageContaining("limits.bytes");
    assertThatThrownBy(
            () -> codec.decode(bomb, null, Long.MAX_VALUE, Supervisor.withHeap(1_000_000)))
        .hasMessageContaining("memory");
  }

  @Test
  @Timeout(60)
  void schemasThatExpandWithoutEndAreRefused() {
    String doubling = "{'type': 'record', 'name': 'R0', 'fields': []}";
    for (int i = 1; i < 25; i++) {
      doubling =
          String.format(
              "{'type': 'record', 'name': 'R%d', 'fields': [{'name': 'a', 'type': %s}, {'name': 'b', 'type': 'R%d'}]}",
              i, doubling, i - 1);
    }
    for (String schema :
        List.of(
            doubling,
            "{'type': 'record', 'name': 'FitJob', 'fields': [{'name': 'a', 'type': 'FitJob'}]}")) {
      assertThatThrownBy(() -> WriterSchemas.parse(schema.replace('\'', '"'), job.getSchema()))
          .hasMessageContaining("recursive or too large");
    }
  }

  private void assertUndecodable(byte[] bytes, String observation) {
    assertThatThrownBy(() -> codec.decode(bytes))
        .hasMessageContaining(observation)
        .isInstanceOfSatisfying(
            JobException.class, fault -> assertThat(fault.code()).isEqualTo(ErrorCode.UNDECODABLE));
  }

  private static GenericRecord foreignJob(Boolean unknownOption) {
    GenericData.Record data =
        new GenericRecordBuilder(FOREIGN.getField("data").schema())
            .set("rows", List.of(List.of(1.5f, 2f)))
            .set("columns", List.of("x", "y"))
            .build();
    GenericData.Record spec =
        new GenericRecordBuilder(FOREIGN.getField("spec").schema())
            .set("responses", List.of("y"))
            .set("scales", unknownOption)
            .build();
    return new GenericRecordBuilder(FOREIGN)
        .set("operator", "night shift")
        .set("data", data)
        .set("spec", spec)
        .set("jobId", "a")
        .build();
  }

  static byte[] container(String codecName, GenericRecord... records) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    Schema schema = records[0].getSchema();
    GenericDatumWriter<GenericRecord> datums =
        records[0] instanceof FitJob
            ? new SpecificDatumWriter<>(schema)
            : new GenericDatumWriter<>(schema);
    try (DataFileWriter<GenericRecord> writer = new DataFileWriter<>(datums)) {
      writer.setCodec(CodecFactory.fromString(codecName)).create(schema, bytes, new byte[16]);
      for (GenericRecord record : records) {
        writer.append(record);
      }
    }
    return bytes.toByteArray();
  }

  private static Schema parse(String singleQuoted) {
    return new Schema.Parser().parse(singleQuoted.replace('\'', '"'));
  }
}
