package io.ppls.testing;

import io.ppls.avro.FitJob;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import org.apache.avro.Schema;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.message.BinaryMessageDecoder;
import org.apache.avro.message.BinaryMessageEncoder;
import org.apache.avro.message.SchemaStore;

/** Writes and reads as a program does that has only Avro and the schemas of format 1. */
public final class ReleasedProgram {
  private ReleasedProgram() {}

  public static Schema schema(String name) {
    try {
      return new Schema.Parser().parse(Path.of("schemas/released/1", name + ".avsc").toFile());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static byte[] singleObject(FitJob job) throws IOException {
    return new BinaryMessageEncoder<GenericRecord>(GenericData.get(), schema("FitJob"))
        .encode(resolved(job, schema("FitJob")))
        .array();
  }

  /** With any schema that can read the job. */
  public static byte[] container(FitJob job, Schema schema) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (DataFileWriter<GenericRecord> file = new DataFileWriter<>(new GenericDatumWriter<>())) {
      file.create(schema, bytes).append(resolved(job, schema));
    }
    return bytes.toByteArray();
  }

  /** Throws if the message has another fingerprint than format 1's. */
  public static GenericRecord read(String name, byte[] message) throws IOException {
    return new BinaryMessageDecoder<GenericRecord>(GenericData.get(), schema(name)).decode(message);
  }

  private static GenericRecord resolved(FitJob job, Schema schema) throws IOException {
    SchemaStore store = fingerprint -> job.getSchema();
    return new BinaryMessageDecoder<GenericRecord>(GenericData.get(), schema, store)
        .decode(job.toByteBuffer());
  }
}
