package io.ppls.wire;

import static io.ppls.error.ErrorCode.LIMIT_EXCEEDED;
import static io.ppls.error.Names.quote;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import io.ppls.error.JobException;
import io.ppls.pool.Supervisor;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.function.Supplier;
import java.util.zip.CRC32;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import org.apache.avro.file.DataFileConstants;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.EncoderFactory;
import org.apache.avro.specific.SpecificRecord;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.jspecify.annotations.Nullable;
import org.xerial.snappy.Snappy;

/**
 * An Avro container file with one record. Avro's own reader allocates whatever a header claims and
 * inflates without a bound, so the framing is read here.
 */
final class AvroContainer {
  private static final int LONGEST_ARRAY = Integer.MAX_VALUE - 16;

  /** The header's key for the CRC-32 of the schema's text followed by the record's Avro binary. */
  private static final String CHECKSUM = "ppls.crc32";

  /** Opens a decompressing stream from its start. */
  private interface Decompressor {
    InputStream open() throws IOException;
  }

  private record Header(String schema, String codec, @Nullable String checksum) {}

  static final String MISMATCH = "its checksum does not match its content";

  private AvroContainer() {}

  static byte[] write(SpecificRecord record) {
    byte[] sync = Arrays.copyOf("ppls model file.".getBytes(UTF_8), DataFileConstants.SYNC_SIZE);
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    BinaryEncoder out = EncoderFactory.get().directBinaryEncoder(file, null);
    String schema = record.getSchema().toString();
    byte[] body = AvroBinary.write(new byte[0], record, record.getSchema());
    try {
      out.writeFixed(DataFileConstants.MAGIC);
      out.writeLong(2); // The header has two entries.
      out.writeString(DataFileConstants.SCHEMA);
      out.writeString(schema);
      out.writeString(CHECKSUM);
      out.writeString(checksum(schema, ByteBuffer.wrap(body)));
      out.writeLong(0);
      out.writeFixed(sync);
      out.writeLong(1); // The block has one record.
      out.writeBytes(body);
      out.writeFixed(sync);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return file.toByteArray();
  }

  /** Reads no further than the header. */
  static String schema(byte[] file) throws IOException {
    return header(AvroBinary.decoder(ByteBuffer.wrap(file)), file).schema;
  }

  /** Returns the record's Avro binary, decompressed. */
  static ByteBuffer body(byte[] file, long maxBytes, Supervisor supervisor) throws IOException {
    BinaryDecoder in = AvroBinary.decoder(ByteBuffer.wrap(file));
    Header header = header(in, file);
    in.skipFixed(DataFileConstants.SYNC_SIZE);
    long records = in.isEnd() ? 0 : in.readLong();
    if (records != 1) {
      throw new IOException("the container holds " + records + " records, not one");
    }
    ByteBuffer block = slice(in, file);
    in.skipFixed(DataFileConstants.SYNC_SIZE);
    if (!in.isEnd()) {
      throw new IOException("the container holds more than one record");
    }
    ByteBuffer body =
        decompress(header.codec, file, block, Math.min(maxBytes, LONGEST_ARRAY), supervisor);
    if (header.checksum != null && !header.checksum.equals(checksum(header.schema, body))) {
      throw new IOException(MISMATCH);
    }
    return body;
  }

  private static String checksum(String schema, ByteBuffer body) {
    CRC32 checksum = new CRC32();
    checksum.update(schema.getBytes(UTF_8));
    checksum.update(body.duplicate());
    return HexFormat.of().toHexDigits((int) checksum.getValue());
  }

  private static Header header(BinaryDecoder in, byte[] file) throws IOException {
    in.skipFixed(DataFileConstants.MAGIC.length);
    String schema = "";
    String codec = DataFileConstants.NULL_CODEC;
    String checksum = null;
    for (long count = in.readMapStart(); count > 0; count = in.mapNext()) {
      for (long i = 0; i < count; i++) {
        String key = text(slice(in, file));
        ByteBuffer value = slice(in, file);
        schema = key.equals(DataFileConstants.SCHEMA) ? text(value) : schema;
        codec = key.equals(DataFileConstants.CODEC) ? text(value) : codec;
        checksum = key.equals(CHECKSUM) ? text(value) : checksum;
      }
    }
    return new Header(schema, codec, checksum);
  }

  private static ByteBuffer decompress(
      String codec, byte[] file, ByteBuffer block, long maxBytes, Supervisor supervisor)
      throws IOException {
    Supplier<InputStream> raw =
        () -> new ByteArrayInputStream(file, block.position(), block.remaining());
    return switch (codec) {
      case DataFileConstants.NULL_CODEC -> block;
      case DataFileConstants.DEFLATE_CODEC ->
          inflate(
              () -> new InflaterInputStream(raw.get(), new Inflater(/* nowrap= */ true)),
              maxBytes,
              supervisor);
      case DataFileConstants.ZSTANDARD_CODEC ->
          inflate(() -> new ZstdInputStreamNoFinalizer(raw.get()), maxBytes, supervisor);
      case DataFileConstants.BZIP2_CODEC ->
          inflate(() -> new BZip2CompressorInputStream(raw.get()), maxBytes, supervisor);
      case DataFileConstants.SNAPPY_CODEC -> decompressSnappy(file, block, maxBytes, supervisor);
      default ->
          throw new IOException(
              "its codec is " + quote(codec) + ", not null, deflate, snappy, zstandard or bzip2");
    };
  }

  /** Decompresses twice: first to learn the size, so that nothing too large is allocated. */
  private static ByteBuffer inflate(Decompressor decompressor, long maxBytes, Supervisor supervisor)
      throws IOException {
    long size = 0;
    try (InputStream in = decompressor.open()) {
      byte[] scratch = new byte[1 << 16];
      for (int count = in.read(scratch); count >= 0; count = in.read(scratch)) {
        size += count;
        requireSize(size, maxBytes);
        supervisor.check();
        supervisor.reserve(count);
      }
    }
    try (InputStream in = decompressor.open()) {
      byte[] body = new byte[(int) size];
      in.readNBytes(body, 0, body.length);
      return ByteBuffer.wrap(body);
    }
  }

  /** Avro ends a Snappy block with a checksum of its content. */
  private static ByteBuffer decompressSnappy(
      byte[] file, ByteBuffer block, long maxBytes, Supervisor supervisor) throws IOException {
    int length = block.remaining() - Integer.BYTES;
    if (length <= 0 || !Snappy.isValidCompressedBuffer(file, block.position(), length)) {
      throw new IOException("its Snappy block is damaged");
    }
    long size = Integer.toUnsignedLong(Snappy.uncompressedLength(file, block.position(), length));
    requireSize(size, maxBytes);
    supervisor.reserve(size);
    byte[] body = new byte[(int) size];
    Snappy.uncompress(file, block.position(), length, body, 0);
    CRC32 checksum = new CRC32();
    checksum.update(body);
    if ((int) checksum.getValue() != block.getInt(block.position() + length)) {
      throw new IOException("its Snappy block is damaged");
    }
    return ByteBuffer.wrap(body);
  }

  private static void requireSize(long size, long maxBytes) {
    if (size > maxBytes) {
      throw new JobException(
          LIMIT_EXCEEDED,
          "The record decompresses to more than the limit of %,d bytes. Send the data by uri, or raise the worker's limits.bytes.",
          maxBytes);
    }
  }

  private static ByteBuffer slice(BinaryDecoder in, byte[] file) throws IOException {
    long length = in.readLong();
    int left = in.inputStream().available();
    if (length < 0 || length > left) {
      throw new IOException("it claims " + length + " bytes, which it does not have");
    }
    in.skipFixed((int) length);
    return ByteBuffer.wrap(file, file.length - left, (int) length);
  }

  private static String text(ByteBuffer bytes) throws IOException {
    if (bytes.remaining() > WriterSchemas.LONGEST_TEXT) {
      throw new IOException("its header is longer than 1 MB");
    }
    return UTF_8.decode(bytes.duplicate()).toString();
  }
}
