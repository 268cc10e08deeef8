package io.ppls.wire;

import static io.ppls.error.ErrorCode.INVALID_SPEC;
import static io.ppls.error.Names.quote;

import io.ppls.error.JobException;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.apache.avro.Schema;
import org.apache.avro.io.BinaryDecoder;

/**
 * Walks Avro binary without keeping any of it, to learn what decoding would allocate. A message of
 * a few bytes can claim billions of items, and Avro's readers believe it.
 */
final class HeapEstimator {
  /** An object's header, padding and the reference to it, rounded up. */
  private static final int OBJECT_BYTES = 48;

  private final BinaryDecoder in;

  /** Items can be zero bytes long, so their number needs a bound of its own. */
  private long stepsLeft;

  private long heapBytes;

  private HeapEstimator(ByteBuffer binary) {
    this.in = AvroBinary.decoder(binary);
    this.stepsLeft = 10_000 + 8L * binary.remaining();
  }

  /** Throws unless the input is exactly one value. The schema must not be recursive. */
  static long heapBytes(ByteBuffer binary, Schema schema) throws IOException {
    HeapEstimator estimator = new HeapEstimator(binary);
    estimator.skim(schema);
    if (!estimator.in.isEnd()) {
      throw new IOException("bytes are left over after the record");
    }
    return estimator.heapBytes;
  }

  private void skim(Schema schema) throws IOException {
    if (--stepsLeft < 0) {
      throw new IOException("it claims more items than its size allows");
    }
    heapBytes += OBJECT_BYTES;
    switch (schema.getType()) {
      case NULL -> in.readNull();
      case BOOLEAN -> in.readBoolean();
      case INT, LONG, ENUM -> in.readLong();
      case FLOAT -> in.readFloat();
      case DOUBLE -> in.readDouble();
      case FIXED -> skip(schema.getFixedSize(), 1);
      case BYTES -> skip(in.readLong(), 1);
      case STRING -> skip(in.readLong(), 3);
      case UNION -> skim(branch(schema));
      case ARRAY, MAP -> skimBlocks(schema);
      case RECORD -> {
        for (Schema.Field field : schema.getFields()) {
          skimField(schema, field);
        }
      }
    }
  }

  /**
   * Avro would skip an option that this version lacks, and the fit would not be the one asked for.
   */
  private void skimField(Schema record, Schema.Field field) throws IOException {
    Schema type = field.schema().isUnion() ? branch(field.schema()) : field.schema();
    if (type.getType() != Schema.Type.NULL && field.getProp(WriterSchemas.UNKNOWN_OPTION) != null) {
      throw new JobException(
          INVALID_SPEC,
          "%s has no field %s in this version of ppls.%s Leave it null, or upgrade the worker.",
          record.getName(),
          quote(field.name()),
          field.getProp(WriterSchemas.UNKNOWN_OPTION));
    }
    skim(type);
  }

  private Schema branch(Schema union) throws IOException {
    long index = in.readLong();
    if (index < 0 || index >= union.getTypes().size()) {
      throw new IOException("a union has no branch " + index);
    }
    return union.getTypes().get((int) index);
  }

  private void skimBlocks(Schema schema) throws IOException {
    boolean map = schema.getType() == Schema.Type.MAP;
    Schema item = map ? schema.getValueType() : schema.getElementType();
    for (long count = blockCount(); count != 0; count = blockCount()) {
      if (!map && item.getType() == Schema.Type.DOUBLE) {
        skip(count * Double.BYTES, 1);
        continue;
      }
      for (long i = 0; i < count; i++) {
        if (map) {
          heapBytes += 2 * OBJECT_BYTES;
          skip(in.readLong(), 3);
        }
        skim(item);
      }
    }
  }

  /** A negative count is followed by the block's size in bytes. */
  private long blockCount() throws IOException {
    long count = in.readLong();
    if (count < -stepsLeft || count > stepsLeft) {
      throw new IOException("it claims more items than its size allows");
    }
    if (count < 0) {
      in.readLong();
    }
    return Math.abs(count);
  }

  private void skip(long length, int heapPerByte) throws IOException {
    if (length < 0 || length > in.inputStream().available()) {
      throw new IOException("it claims " + length + " bytes, which it does not have");
    }
    in.skipFixed((int) length);
    heapBytes += length * heapPerByte;
  }
}
