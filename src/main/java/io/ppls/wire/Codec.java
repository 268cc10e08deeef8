package io.ppls.wire;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import io.ppls.avro.FitJob;
import io.ppls.avro.FitResult;
import io.ppls.avro.JobCancel;
import io.ppls.avro.JobMetrics;
import io.ppls.avro.MetricsBlock;
import io.ppls.avro.WorkerNote;
import io.ppls.error.JobException;
import io.ppls.format.Format;
import io.ppls.pool.Supervisor;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.file.DataFileConstants;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/** Reads and writes one kind of message, in each format and framing that ppls knows. */
public final class Codec<T extends SpecificRecord> {
  private static final byte[] SINGLE_OBJECT = {(byte) 0xC3, 0x01};
  private static final int SINGLE_OBJECT_HEADER = SINGLE_OBJECT.length + Long.BYTES;

  /** Stands for the offset of a container's body, which may have to be decompressed first. */
  private static final int IN_CONTAINER = -1;

  /** A record whose framing has been read, but none of its content. */
  public final class Opened {
    private final byte[] bytes;
    private final Schema writer;
    private final int bodyOffset;

    private Opened(byte[] bytes, Schema writer, int bodyOffset) {
      this.bytes = bytes;
      this.writer = writer;
      this.bodyOffset = bodyOffset;
    }

    /** The oldest format that has every field and symbol of ppls in the writer's schema. */
    public Format format() {
      return oldest(
          older -> older.equals(writer) || !FormatAdditions.declaredBy(writer, older, current));
    }

    /** Throws a JobException if the content is damaged, or decompresses to more than maxBytes. */
    public T decode(long maxBytes, Supervisor supervisor) {
      return errors.translating(
          () -> {
            ByteBuffer body =
                bodyOffset == IN_CONTAINER
                    ? AvroContainer.body(bytes, maxBytes, supervisor)
                    : ByteBuffer.wrap(bytes, bodyOffset, bytes.length - bodyOffset);
            return type.cast(AvroBinary.read(body, writer, current, supervisor));
          });
    }
  }

  private final Class<T> type;
  private final Schema current;
  private final DecodingErrors errors;

  private Codec(Class<T> type, Schema current) {
    this.type = type;
    this.current = current;
    this.errors = new DecodingErrors(current);
  }

  public static Codec<FitJob> jobs() {
    return new Codec<>(FitJob.class, FitJob.getClassSchema());
  }

  public static Codec<FitResult> results() {
    return new Codec<>(FitResult.class, FitResult.getClassSchema());
  }

  public static Codec<JobMetrics> metrics() {
    return new Codec<>(JobMetrics.class, JobMetrics.getClassSchema());
  }

  public static Codec<WorkerNote> notes() {
    return new Codec<>(WorkerNote.class, WorkerNote.getClassSchema());
  }

  public static Codec<JobCancel> cancels() {
    return new Codec<>(JobCancel.class, JobCancel.getClassSchema());
  }

  public static Codec<MetricsBlock> blocks() {
    return new Codec<>(MetricsBlock.class, MetricsBlock.getClassSchema());
  }

  public Schema schema(Format format) {
    return FingerprintedSchema.of(current, format).schema();
  }

  /** The oldest format that holds all of a record. */
  public Format formatNeededBy(T record) {
    return oldest(older -> !FormatAdditions.usedBy(record, older));
  }

  /** Encodes in single-object encoding and the current format. */
  public byte[] encode(T record) {
    return encode(record, Format.CURRENT);
  }

  /**
   * Encodes in single-object encoding. Fields that the format lacks are left out.
   *
   * @throws IllegalArgumentException if the format cannot hold an enum symbol or a model's stages
   */
  public byte[] encode(T record, Format format) {
    ByteBuffer header = ByteBuffer.allocate(SINGLE_OBJECT_HEADER).order(LITTLE_ENDIAN);
    header.put(SINGLE_OBJECT).putLong(FingerprintedSchema.of(current, format).fingerprint());
    return AvroBinary.write(header.array(), record, schema(format));
  }

  /** The id must be the one that the registry has for the format's schema. */
  public byte[] encodeForRegistry(T record, Format format, int schemaId) {
    ByteBuffer header = ByteBuffer.allocate(SchemaRegistry.PREFIX_BYTES).putInt(1, schemaId);
    return AvroBinary.write(header.array(), record, schema(format));
  }

  public byte[] encodeAsContainer(T record) {
    return AvroContainer.write(record);
  }

  /** Decodes without a registry, and may use the whole heap. */
  public T decode(byte @Nullable [] bytes) {
    return decode(bytes, null, Long.MAX_VALUE, Supervisor.withWholeHeap());
  }

  /**
   * Decodes any framing, or throws a JobException that says what the bytes look like.
   *
   * @param maxBytes the limit on the size after decompression
   */
  public T decode(
      byte @Nullable [] bytes,
      @Nullable SchemaRegistry registry,
      long maxBytes,
      Supervisor supervisor) {
    return open(bytes, null, registry).decode(maxBytes, supervisor);
  }

  /** Empty if the bytes cannot be decoded, as when a later version wrote them. */
  public Optional<T> decodeIfKnown(byte @Nullable [] bytes) {
    try {
      return Optional.of(decode(bytes));
    } catch (JobException unknown) {
      return Optional.empty();
    }
  }

  /**
   * Reads only the framing and the writer's schema, at a cost that the content cannot raise.
   *
   * @param header the value of the record's {@link SchemaRegistry#HEADER}, if it has one
   */
  public Opened open(
      byte @Nullable [] bytes, byte @Nullable [] header, @Nullable SchemaRegistry registry) {
    if (bytes == null || bytes.length == 0) {
      throw errors.badFraming("is empty");
    }
    if (header == null || !SchemaRegistry.startsWithReference(header)) {
      return errors.translating(() -> openFramed(bytes, registry));
    }
    if (registry == null) {
      throw errors.badFraming("names its schema in a header, but no registry.url is set");
    }
    return new Opened(bytes, errors.translating(() -> registry.writerSchema(header, current)), 0);
  }

  private Opened openFramed(byte[] bytes, @Nullable SchemaRegistry registry) throws IOException {
    if (startsWith(bytes, DataFileConstants.MAGIC)) {
      Schema writer = WriterSchemas.parse(AvroContainer.schema(bytes), current);
      return new Opened(bytes, writer, IN_CONTAINER);
    }
    if (startsWith(bytes, SINGLE_OBJECT) && bytes.length >= SINGLE_OBJECT_HEADER) {
      long fingerprint = ByteBuffer.wrap(bytes).order(LITTLE_ENDIAN).getLong(SINGLE_OBJECT.length);
      return new Opened(bytes, schemaWith(fingerprint), SINGLE_OBJECT_HEADER);
    }
    if (SchemaRegistry.isFramed(bytes) && registry != null) {
      return new Opened(bytes, registry.writerSchema(bytes, current), SchemaRegistry.PREFIX_BYTES);
    }
    throw errors.badFraming(errors.describe(bytes));
  }

  private Format oldest(Predicate<Schema> suffices) {
    return Arrays.stream(Format.values())
        .filter(format -> suffices.test(schema(format)))
        .findFirst()
        .orElse(Format.CURRENT);
  }

  /** Tries the current schema first, because it is the only one that needs no parsing. */
  private Schema schemaWith(long fingerprint) {
    return Stream.concat(Stream.of(Format.CURRENT), Arrays.stream(Format.values()))
        .map(format -> FingerprintedSchema.of(current, format))
        .filter(known -> known.fingerprint() == fingerprint)
        .findFirst()
        .orElseThrow(() -> errors.unknownFingerprint(fingerprint))
        .schema();
  }

  private static boolean startsWith(byte[] bytes, byte[] prefix) {
    return bytes.length >= prefix.length
        && Arrays.equals(bytes, 0, prefix.length, prefix, 0, prefix.length);
  }
}
