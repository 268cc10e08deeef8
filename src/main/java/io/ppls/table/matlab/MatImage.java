package io.ppls.table.matlab;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.ppls.error.ErrorCode;
import io.ppls.error.JobException;
import io.ppls.table.cells.ReadLimits;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.zip.InflaterInputStream;

/**
 * Turns a MAT-file of version 5 to 7 into an uncompressed copy whose sizes can be trusted. The
 * library that parses it would otherwise inflate without a bound, and allocate whatever the file
 * claims.
 */
final class MatImage {
  private static final int HEADER = 128;
  private static final int TAG = 8;
  private static final int ARRAY = 14;
  private static final int COMPRESSED = 15;
  private static final int SPARSE_CLASS = 5;
  private static final int OPAQUE_CLASS = 17;
  private static final int DEEPEST = 32;

  private MatImage() {}

  static byte[] of(InputStream in, ReadLimits limits) throws IOException {
    ByteArrayOutputStream stored = new ByteArrayOutputStream();
    copy(in, stored, limits);
    ByteBuffer file = ByteBuffer.wrap(stored.toByteArray());
    file.order(file.get(HEADER - 2) == 'I' ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
    ByteArrayOutputStream image = new ByteArrayOutputStream();
    // The library insists on MATLAB's own words, which other programs do not write.
    image.write(Arrays.copyOf("MATLAB 5.0 MAT-file".getBytes(US_ASCII), HEADER - 4));
    image.write(file.array(), HEADER - 4, 4);
    try {
      for (file.position(HEADER); file.hasRemaining(); ) {
        int start = file.position();
        boolean isCompressed = file.getInt() == COMPRESSED;
        int length = take(file, file.getInt()).remaining();
        if (isCompressed) {
          try (InputStream inflated =
              new InflaterInputStream(
                  new ByteArrayInputStream(file.array(), start + TAG, length))) {
            copy(inflated, image, limits);
          }
        } else {
          image.write(file.array(), start, TAG + length);
        }
      }
      byte[] bytes = image.toByteArray();
      checkElements(ByteBuffer.wrap(bytes).order(file.order()).position(HEADER), 0, limits);
      return bytes;
    } catch (BufferUnderflowException | IndexOutOfBoundsException | IOException e) {
      throw damaged();
    }
  }

  static JobException damaged() {
    return new JobException(
        ErrorCode.INVALID_DATA, "The MATLAB file is damaged or cut short. Copy or save it again.");
  }

  private static void copy(InputStream in, ByteArrayOutputStream out, ReadLimits limits)
      throws IOException {
    byte[] buffer = new byte[1 << 16];
    for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
      limits.requireBytes((long) out.size() + count);
      // This covers the buffer as it doubles, its copy, and the library's copy.
      limits.reserve(4L * count);
      out.write(buffer, 0, count);
    }
  }

  /** Each element must lie within the one around it. */
  private static void checkElements(ByteBuffer elements, int depth, ReadLimits limits) {
    while (elements.hasRemaining()) {
      int type = elements.getInt();
      boolean isSmall = type >>> 16 != 0;
      if (isSmall ? type >>> 16 > 4 || (type & 0xFFFF) == ARRAY : depth > DEEPEST) {
        throw damaged();
      }
      ByteBuffer content = take(elements, isSmall ? 4 : elements.getInt());
      int padding = isSmall ? 0 : -content.remaining() & 7;
      take(elements, Math.min(padding, elements.remaining()));
      if (type == ARRAY && content.hasRemaining()) {
        limits.reserve(256);
        checkDimensions(content);
        checkElements(content, depth + 1, limits);
      }
    }
  }

  /**
   * An array's flags come first and its dimensions second. Each of its values takes a byte or more.
   */
  private static void checkDimensions(ByteBuffer array) {
    int kind = array.getInt(TAG) & 0xFF;
    if (kind == SPARSE_CLASS || kind == OPAQUE_CLASS) {
      return;
    }
    double values = 1;
    for (int at = 0; at < array.getInt(2 * TAG + 4); at += Integer.BYTES) {
      values *= Integer.toUnsignedLong(array.getInt(3 * TAG + at));
    }
    if (!(values <= array.remaining())) {
      throw damaged();
    }
  }

  private static ByteBuffer take(ByteBuffer from, int length) {
    ByteBuffer part = from.slice(from.position(), length).order(from.order());
    from.position(from.position() + length);
    return part;
  }
}
