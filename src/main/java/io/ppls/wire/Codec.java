package io.ppls.wire;

import static io.ppls.error.ErrorCode.UNDECODABLE;
import static io.ppls.error.Names.quote;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.FitJob;
import io.ppls.avro.FitResult;
import io.ppls.avro.JobCancel;
import io.ppls.avro.JobMetrics;
import io.ppls.avro.WorkerNote;
import io.ppls.error.JobException;
import io.ppls.error.UnavailableException;
import io.ppls.format.Format;
import io.ppls.pool.Supervisor;
import io.ppls.records.Version;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.Predicate;
import org.apache.avro.Schema;
import org.apache.avro.file.DataFileConstants;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/** Reads and writes one kind of record, in each format and framing that ppls knows. */
public final class Codec<T extends SpecificRecord> {
  private static final byte[] SINGLE_OBJECT = {(byte) 0xC3, 0x01};
  private static final int SINGLE_OBJECT_HEADER = SINGLE_OBJECT.length + Long.BYTES;
  private static final int REGISTRY_HEADER = 1 + Integer.BYTES;
  private static final int CONTAINED = -1;

  /** A record whose framing has been read, but none of its content. */
  public final class Opened {
    private final byte[] bytes;
    private final Schema writer;
    private final int bodyAt;

    private Opened(byte[] bytes, Schema writer, int bodyAt) {
      this.bodyAt = bodyAt;
      this.bytes = bytes;
      this.writer = writer;
    }

    /** The oldest format that has all that the writer knew of. */
    public Format format() {
      return oldest(older -> !FormatAdditions.declaredBy(writer, older, schema));
    }

    /** Throws a JobException if the content is damaged, or decompresses to more than maxBytes. */
    public T decode(long maxBytes, Supervisor supervisor) {
      return explaining(
          () -> type.cast(AvroBinary.read(body(maxBytes, supervisor), writer, schema, supervisor)));
    }

    private ByteBuffer body(long maxBytes, Supervisor supervisor) throws IOException {
      return bodyAt == CONTAINED
          ? AvroContainer.body(bytes, maxBytes, supervisor)
          : ByteBuffer.wrap(bytes, bodyAt, bytes.length - bodyAt);
    }
  }

  private interface Reading<R> {
    R read() throws IOException;
  }

  private final Class<T> type;
  private final Schema schema;

  private Codec(Class<T> type, Schema schema) {
    this.type = type;
    this.schema = schema;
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

  public Schema schema(Format format) {
    return in(format).schema();
  }

  /** The oldest format that holds all of a record. */
  public Format formatNeededBy(T record) {
    return oldest(older -> !FormatAdditions.usedBy(record, older));
  }

  /** In single-object encoding and the current format. */
  public byte[] encode(T record) {
    return encode(record, Format.CURRENT);
  }

  /**
   * In single-object encoding. Fields that the format lacks are left out.
   *
   * @throws IllegalArgumentException if the format cannot hold an enum symbol or a model's stages
   */
  public byte[] encode(T record, Format format) {
    return framed(
        ByteBuffer.allocate(SINGLE_OBJECT_HEADER)
            .order(ByteOrder.LITTLE_ENDIAN)
            .put(SINGLE_OBJECT)
            .putLong(in(format).fingerprint())
            .array(),
        record,
        format);
  }

  /** In the current format. */
  public byte[] encodeForRegistry(T record, int schemaId) {
    return encodeForRegistry(record, Format.CURRENT, schemaId);
  }

  /** The id must be that of the format's schema. */
  public byte[] encodeForRegistry(T record, Format format, int schemaId) {
    return framed(
        ByteBuffer.allocate(REGISTRY_HEADER).put((byte) 0).putInt(schemaId).array(),
        record,
        format);
  }

  public byte[] encodeAsContainer(T record) {
    try {
      return AvroContainer.write(record);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** For a reader with the heap to itself and no registry. */
  public T decode(byte[] bytes) {
    return decode(bytes, null, Long.MAX_VALUE, Supervisor.withWholeHeap());
  }

  /**
   * Decodes any framing, or throws a JobException that says what the bytes look like.
   *
   * @param maxBytes after decompression
   */
  public T decode(
      byte @Nullable [] bytes,
      @Nullable SchemaRegistry registry,
      long maxBytes,
      Supervisor supervisor) {
    return open(bytes, null, registry).decode(maxBytes, supervisor);
  }

  /** Empty for anything else, such as a later version's record. */
  public Optional<T> decodeIfKnown(byte @Nullable [] bytes) {
    try {
      return Optional.of(decode(bytes, null, Long.MAX_VALUE, Supervisor.withWholeHeap()));
    } catch (JobException unknown) {
      return Optional.empty();
    }
  }

  /**
   * The first half of {@link #decode}. Its cost is bounded, whatever the record holds.
   *
   * @param header the value of the record's {@link SchemaRegistry#HEADER}, if it has one
   */
  public Opened open(
      byte @Nullable [] bytes, byte @Nullable [] header, @Nullable SchemaRegistry registry) {
    if (bytes == null || bytes.length == 0) {
      throw undecodable("is empty");
    }
    if (header == null || SchemaRegistry.referenceLength(header) == 0) {
      return explaining(() -> openFramed(bytes, registry));
    }
    if (registry == null) {
      throw undecodable("names its schema in a header, but no registry.url is set");
    }
    return new Opened(bytes, explaining(() -> registry.writerSchema(header, schema)), 0);
  }

  private Opened openFramed(byte[] bytes, @Nullable SchemaRegistry registry) throws IOException {
    if (startsWith(bytes, DataFileConstants.MAGIC)) {
      return new Opened(bytes, WriterSchemas.parse(AvroContainer.schema(bytes), schema), CONTAINED);
    }
    if (startsWith(bytes, SINGLE_OBJECT) && bytes.length >= SINGLE_OBJECT_HEADER) {
      long claimed =
          ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).getLong(SINGLE_OBJECT.length);
      return new Opened(
          bytes,
          claimed == in(Format.CURRENT).fingerprint() ? schema : released(claimed),
          SINGLE_OBJECT_HEADER);
    }
    if (bytes[0] == 0 && bytes.length > REGISTRY_HEADER && registry != null) {
      return new Opened(bytes, registry.writerSchema(bytes, schema), REGISTRY_HEADER);
    }
    throw undecodable(looksLike(bytes));
  }

  private <R> R explaining(Reading<R> reading) {
    try {
      return reading.read();
    } catch (JobException | UnavailableException | CancellationException passOn) {
      throw passOn;
    } catch (IOException | RuntimeException | StackOverflowError e) {
      // Avro reports bad input with many kinds of exception.
      throw new JobException(
          UNDECODABLE,
          "The %s cannot be decoded: %s. Write it again with schemas/%s.avsc.",
          schema.getName(),
          reason(e),
          schema.getName());
    }
  }

  private FingerprintedSchema in(Format format) {
    return FingerprintedSchema.of(schema, format);
  }

  private Format oldest(Predicate<Schema> suffices) {
    return Arrays.stream(Format.values())
        .filter(format -> format == Format.CURRENT || suffices.test(schema(format)))
        .findFirst()
        .orElseThrow();
  }

  private Schema released(long claimed) {
    return Arrays.stream(Format.values())
        .map(this::in)
        .filter(known -> known.fingerprint() == claimed)
        .map(FingerprintedSchema::schema)
        .findFirst()
        .orElseThrow(
            () ->
                new JobException(
                    UNDECODABLE,
                    "The record has the schema fingerprint %016x, which is no %s that ppls %s knows. Use schemas/%s.avsc unchanged, upgrade ppls, or send an Avro container.",
                    claimed,
                    schema.getName(),
                    Version.CURRENT,
                    schema.getName()));
  }

  private String looksLike(byte[] bytes) {
    if (isUnframed(bytes)) {
      return "looks like unframed Avro";
    }
    if (bytes[0] == 0 && bytes.length > REGISTRY_HEADER) {
      return "looks like Schema Registry framing, but no registry.url is set";
    }
    String start =
        new String(bytes, 0, Math.min(bytes.length, 64), UTF_8)
            .replace("\uFEFF", "")
            .stripLeading();
    if (start.startsWith("{") || start.startsWith("[")) {
      return "looks like JSON";
    }
    return start.chars().allMatch(c -> c >= ' ' || Character.isWhitespace(c))
            && !start.contains("\uFFFD")
        ? "looks like plain text"
        : "is in no known format";
  }

  private boolean isUnframed(byte[] bytes) {
    try {
      HeapEstimator.heapBytes(AvroBinary.decoder(ByteBuffer.wrap(bytes)), bytes.length, schema);
      return true;
    } catch (IOException | RuntimeException notAvro) {
      return false;
    }
  }

  private JobException undecodable(String observation) {
    return new JobException(
        UNDECODABLE,
        "The record %s. It should be a %s in Avro single-object encoding (bytes C3 01, the schema's fingerprint, the Avro binary) or in an Avro container.",
        observation,
        schema.getName());
  }

  private static String reason(Throwable fault) {
    if (fault instanceof EOFException) {
      return "it is cut short";
    }
    boolean ours = fault.getClass() == IOException.class;
    String message = requireNonNullElse(fault.getMessage(), "it is damaged");
    return ours ? message : "Avro says " + quote(message);
  }

  private byte[] framed(byte[] header, T record, Format format) {
    ByteArrayOutputStream out = new ByteArrayOutputStream(1 << 13);
    try {
      out.write(header);
      AvroBinary.write(record, schema(format), out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return out.toByteArray();
  }

  private static boolean startsWith(byte[] bytes, byte[] prefix) {
    return bytes.length >= prefix.length
        && Arrays.equals(bytes, 0, prefix.length, prefix, 0, prefix.length);
  }
}
