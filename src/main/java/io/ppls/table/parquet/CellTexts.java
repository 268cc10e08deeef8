package io.ppls.table.parquet;

import static java.time.format.DateTimeFormatter.ISO_LOCAL_DATE_TIME;
import static java.time.format.DateTimeFormatter.ISO_LOCAL_TIME;

import com.fasterxml.jackson.core.io.NumberOutput;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.time.temporal.JulianFields;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.format.ConvertedType;
import org.apache.parquet.format.LogicalType;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.TimeUnit;
import org.apache.parquet.format.Type;
import org.jspecify.annotations.Nullable;

/** Writes a column's values as the cells of a text file would hold them, without losing a digit. */
final class CellTexts {
  /** No decimal type has more digits. A larger scale would only make an endless text. */
  private static final int MOST_DIGITS = 1000;

  private final SchemaElement field;

  /** Newer writers give a logical type, older ones a converted type, and most give both. */
  private final LogicalType logical;

  private final @Nullable ConvertedType converted;

  private CellTexts(SchemaElement field) {
    this.field = field;
    this.logical = field.isSetLogicalType() ? field.getLogicalType() : new LogicalType();
    this.converted = field.getConverted_type();
  }

  /** Returns empty for a column of raw bytes, intervals or the like. */
  static Optional<Function<ColumnReader, String>> of(SchemaElement field) {
    return Optional.ofNullable(new CellTexts(field).choose());
  }

  static boolean isText(SchemaElement field) {
    return field.getType() == Type.BYTE_ARRAY && !new CellTexts(field).isDecimal();
  }

  private @Nullable Function<ColumnReader, String> choose() {
    if (isDecimal()) {
      int scale = logical.isSetDECIMAL() ? logical.getDECIMAL().getScale() : field.getScale();
      return scale < 0 || scale > MOST_DIGITS
          ? null
          : in -> new BigDecimal(unscaled(in), scale).toPlainString();
    }
    return switch (field.getType()) {
      case BOOLEAN -> in -> in.getBoolean() ? "1" : "0";
      case FLOAT -> in -> number(in.getFloat());
      case DOUBLE -> in -> number(in.getDouble());
      case INT32, INT64 -> wholeNumber();
      case INT96 -> in -> legacyTimestamp(littleEndian(in));
      case BYTE_ARRAY ->
          logical.isSetSTRING()
                  || logical.isSetENUM()
                  || converted == ConvertedType.UTF8
                  || converted == ConvertedType.ENUM
              ? in -> in.getBinary().toStringUsingUTF8()
              : null;
      case FIXED_LEN_BYTE_ARRAY -> {
        if (logical.isSetFLOAT16()) {
          yield in -> number(halfFloat(littleEndian(in).getShort()));
        }
        yield logical.isSetUUID() ? in -> uuid(in.getBinary().toByteBuffer()) : null;
      }
    };
  }

  private boolean isDecimal() {
    return logical.isSetDECIMAL() || converted == ConvertedType.DECIMAL;
  }

  private Function<ColumnReader, String> wholeNumber() {
    if (logical.isSetDATE() || converted == ConvertedType.DATE) {
      return in -> LocalDate.ofEpochDay(whole(in)).toString();
    }
    if (logical.isSetTIMESTAMP()
        || converted == ConvertedType.TIMESTAMP_MILLIS
        || converted == ConvertedType.TIMESTAMP_MICROS) {
      ChronoUnit unit = unit(logical.isSetTIMESTAMP() ? logical.getTIMESTAMP().getUnit() : null);
      return in ->
          ISO_LOCAL_DATE_TIME.format(Instant.EPOCH.plus(whole(in), unit).atOffset(ZoneOffset.UTC));
    }
    if (logical.isSetTIME()
        || converted == ConvertedType.TIME_MILLIS
        || converted == ConvertedType.TIME_MICROS) {
      ChronoUnit unit = unit(logical.isSetTIME() ? logical.getTIME().getUnit() : null);
      return in -> ISO_LOCAL_TIME.format(LocalTime.MIDNIGHT.plus(whole(in), unit));
    }
    if ((logical.isSetINTEGER() && !logical.getINTEGER().isIsSigned())
        || converted == ConvertedType.UINT_32
        || converted == ConvertedType.UINT_64) {
      return field.getType() == Type.INT32
          ? in -> Integer.toUnsignedString(in.getInteger())
          : in -> Long.toUnsignedString(in.getLong());
    }
    return in -> Long.toString(whole(in));
  }

  private ChronoUnit unit(@Nullable TimeUnit unit) {
    if (unit == null) {
      return converted == ConvertedType.TIME_MILLIS || converted == ConvertedType.TIMESTAMP_MILLIS
          ? ChronoUnit.MILLIS
          : ChronoUnit.MICROS;
    }
    return unit.isSetMILLIS()
        ? ChronoUnit.MILLIS
        : unit.isSetMICROS() ? ChronoUnit.MICROS : ChronoUnit.NANOS;
  }

  private long whole(ColumnReader in) {
    return field.getType() == Type.INT32 ? in.getInteger() : in.getLong();
  }

  private BigInteger unscaled(ColumnReader in) {
    return field.getType() == Type.INT32 || field.getType() == Type.INT64
        ? BigInteger.valueOf(whole(in))
        : new BigInteger(in.getBinary().getBytes());
  }

  private static String number(double value) {
    return NumberOutput.toString(value, /* useFastWriter= */ true);
  }

  /** It has a sign, 5 bits of exponent and 10 of fraction. */
  private static double halfFloat(short bits) {
    int exponent = (bits >> 10) & 31;
    int fraction = bits & 1023;
    double size;
    if (exponent == 31) {
      size = fraction == 0 ? Double.POSITIVE_INFINITY : Double.NaN;
    } else {
      size =
          exponent == 0
              ? Math.scalb((double) fraction, -24)
              : Math.scalb(1024.0 + fraction, exponent - 25);
    }
    return bits < 0 ? -size : size;
  }

  /** Spark and Hive write the nanoseconds of the day, and then the Julian day. */
  private static String legacyTimestamp(ByteBuffer bytes) {
    long nanos = bytes.getLong();
    LocalDateTime day =
        LocalDate.EPOCH.with(JulianFields.JULIAN_DAY, bytes.getInt()).atStartOfDay();
    return ISO_LOCAL_DATE_TIME.format(day.plusNanos(nanos));
  }

  private static String uuid(ByteBuffer bytes) {
    return new UUID(bytes.getLong(), bytes.getLong()).toString();
  }

  private static ByteBuffer littleEndian(ColumnReader in) {
    return ByteBuffer.wrap(in.getBinary().getBytes()).order(ByteOrder.LITTLE_ENDIAN);
  }
}
