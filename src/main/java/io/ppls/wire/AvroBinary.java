package io.ppls.wire;

import io.ppls.avro.Domain;
import io.ppls.avro.FitJob;
import io.ppls.avro.Model;
import io.ppls.pool.Supervisor;
import io.ppls.spec.Doubles;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import org.apache.avro.Schema;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.Decoder;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.Encoder;
import org.apache.avro.io.EncoderFactory;
import org.apache.avro.io.ResolvingDecoder;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificDatumReader;
import org.apache.avro.specific.SpecificDatumWriter;
import org.apache.avro.specific.SpecificRecord;
import org.apache.avro.util.ClassSecurityValidator;

/** Converts between the generated records and Avro binary without any framing. */
final class AvroBinary {
  static final SpecificData DATA = new SpecificData(FitJob.class.getClassLoader());

  static {
    // Avro instantiates only classes it has been told to trust.
    ClassSecurityValidator.setGlobal(
        ClassSecurityValidator.composite(
            ClassSecurityValidator.getGlobal(),
            type -> type.getPackageName().equals(FitJob.class.getPackageName())));
    // The fast reader would bypass the unboxed arrays below.
    DATA.setFastReaderEnabled(false);
    // A system property can turn custom coders on, and they can only write the current format.
    DATA.setCustomCoders(false);
  }

  private AvroBinary() {}

  /**
   * Returns the header followed by the record. The schema may be an older format's: later formats
   * only append fields, so the older ones are still in their places.
   */
  static byte[] write(byte[] header, SpecificRecord record, Schema schema) {
    ByteArrayOutputStream out = new ByteArrayOutputStream(1 << 13);
    out.writeBytes(header);
    try {
      Encoder encoder = EncoderFactory.get().binaryEncoder(out, null);
      new Writer(schema).write(record, encoder);
      encoder.flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return out.toByteArray();
  }

  /** Checks every length in the input, and reserves the record's memory, before it allocates. */
  static Object read(ByteBuffer body, Schema writer, Schema reader, Supervisor supervisor)
      throws IOException {
    supervisor.reserve(HeapEstimator.heapBytes(body, writer));
    return new Reader(writer, reader).read(null, decoder(body));
  }

  @SuppressWarnings("ByteBufferBackingArray") // All buffers here wrap arrays.
  static BinaryDecoder decoder(ByteBuffer bytes) {
    return DecoderFactory.get()
        .binaryDecoder(
            bytes.array(), bytes.arrayOffset() + bytes.position(), bytes.remaining(), null);
  }

  private static boolean holdsDoubles(Schema array) {
    return array.getElementType().getType() == Schema.Type.DOUBLE;
  }

  /** Reads arrays of doubles without boxing them, which is ten times faster. */
  private static final class Reader extends SpecificDatumReader<Object> {
    Reader(Schema writer, Schema reader) {
      super(writer, reader, DATA);
    }

    @Override
    protected Object readArray(Object old, Schema expected, ResolvingDecoder in)
        throws IOException {
      return holdsDoubles(expected)
          ? Doubles.list(readDoubles(in))
          : super.readArray(null, expected, in);
    }

    private static double[] readDoubles(Decoder in) throws IOException {
      double[] values = {};
      int size = 0;
      for (long count = in.readArrayStart(); count > 0; count = in.arrayNext()) {
        if (size + count > values.length) {
          values = Arrays.copyOf(values, Math.toIntExact(Math.max(size + count, 2L * size)));
        }
        for (long i = 0; i < count; i++) {
          values[size++] = in.readDouble();
        }
      }
      return size == values.length ? values : Arrays.copyOf(values, size);
    }
  }

  /** Writes arrays of doubles in one piece, which works only with a binary encoder. */
  private static final class Writer extends SpecificDatumWriter<Object> {
    Writer(Schema schema) {
      super(schema, DATA);
    }

    /** Other new fields only add detail, but a model without its stages is another model. */
    @Override
    protected void writeRecord(Schema schema, Object record, Encoder out) throws IOException {
      boolean staged =
          (record instanceof Model model && model.getStages() != null)
              || (record instanceof Domain domain && domain.getStages() != null);
      if (staged && schema.getField("stages") == null) {
        throw new IllegalArgumentException("This format's " + schema.getName() + " has no stages.");
      }
      super.writeRecord(schema, record, out);
    }

    /** Avro would write a symbol that an older schema lacks, and no reader could decode it. */
    @Override
    protected void writeEnum(Schema schema, Object symbol, Encoder out) throws IOException {
      if (symbol instanceof Enum<?> known && !schema.hasEnumSymbol(known.name())) {
        throw new IllegalArgumentException(
            "This format's " + schema.getName() + " has no " + known.name() + ".");
      }
      super.writeEnum(schema, symbol, out);
    }

    @Override
    @SuppressWarnings("unchecked")
    protected void writeArray(Schema schema, Object array, Encoder out) throws IOException {
      if (!holdsDoubles(schema)) {
        super.writeArray(schema, array, out);
        return;
      }
      double[] values = Doubles.array((List<Double>) array);
      out.writeArrayStart();
      out.setItemCount(values.length);
      ByteBuffer bytes =
          ByteBuffer.allocate(Double.BYTES * values.length).order(ByteOrder.LITTLE_ENDIAN);
      bytes.asDoubleBuffer().put(values);
      out.writeFixed(bytes.array());
      out.writeArrayEnd();
    }
  }
}
