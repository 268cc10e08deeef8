package io.ppls.table.cells;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.ppls.error.JobException;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;

/** Tells from its first bytes what a file is, whatever its name. */
public final class FileKinds {
  /** Starts a file that a sender has staged. A version follows. */
  public static final String STAGED_TABLE = "\0ppls table ";

  private static final byte[] GZIP = {0x1F, (byte) 0x8B};
  private static final byte[] ZIP = {'P', 'K', 3, 4};

  private FileKinds() {}

  /** Decompresses a gzip file, and refuses by name a format that cannot be read. */
  public static BufferedInputStream unpack(InputStream file, ReadLimits limits) throws IOException {
    BufferedInputStream in = buffered(limits.bounded(file));
    if (startsWith(in, GZIP)) {
      in = buffered(limits.bounded(gunzip(in)));
    }
    // The first bytes of a zip archive could be mistaken for those of an SPC file.
    if (!isWorkbook(in) && !isMatlab(in) && !isParquet(in)) {
      ForeignFormats.refuse(peek(in, ForeignFormats.HEAD_BYTES));
    }
    return in;
  }

  public static boolean isWorkbook(BufferedInputStream in) throws IOException {
    return startsWith(in, ZIP);
  }

  /** A text could start with PAR1, but would not go on with the bytes of a page or a footer. */
  public static boolean isParquet(BufferedInputStream in) throws IOException {
    byte[] head = peek(in, 12);
    return new String(head, ISO_8859_1).matches("(?s)PAR[1E].*[\\x00-\\x08\\x15].*");
  }

  /** The text in its header is free, but the header ends with the version and the byte order. */
  public static boolean isMatlab(BufferedInputStream in) throws IOException {
    String head = new String(peek(in, 128), ISO_8859_1);
    return head.startsWith("\0\1IM", 124) || head.startsWith("\1\0MI", 124);
  }

  /** Some tables have comments like JCAMP's labels, so one label is not enough. */
  public static boolean isJcamp(BufferedInputStream in) throws IOException {
    String head =
        new String(peek(in, 4096), UTF_8)
            .replaceAll("[\0\uFEFF\uFFFD]", "")
            .strip()
            .toUpperCase(Locale.ROOT);
    return (head.startsWith("##") || head.startsWith("$$"))
        && Stream.of("##JCAMP", "##XYDATA", "##XYPOINTS", "##BLOCKS").anyMatch(head::contains);
  }

  static byte[] peek(BufferedInputStream in, int count) throws IOException {
    in.mark(count);
    byte[] head = in.readNBytes(count);
    in.reset();
    return head;
  }

  private static boolean startsWith(BufferedInputStream in, byte[] magic) throws IOException {
    return Arrays.equals(peek(in, magic.length), magic);
  }

  /** Java's stream for a named pipe throws when asked what is available, so it is not asked. */
  private static BufferedInputStream buffered(InputStream in) {
    return new BufferedInputStream(claimingAvailable(0, in), 1 << 16);
  }

  private static InputStream claimingAvailable(int bytes, InputStream in) {
    return new FilterInputStream(in) {
      @Override
      public int available() {
        return bytes;
      }
    };
  }

  private static InputStream gunzip(InputStream in) throws IOException {
    try {
      // Told that nothing is available, GZIPInputStream would stop after the first member.

      return new FilterInputStream(new GZIPInputStream(claimingAvailable(1, in), 1 << 16)) {
        @Override
        public int read(byte[] buffer, int offset, int most) throws IOException {
          try {
            return super.read(buffer, offset, most);
          } catch (ZipException | EOFException e) {
            throw damagedGzip();
          }
        }
      };
    } catch (ZipException | EOFException e) {
      throw damagedGzip();
    }
  }

  private static JobException damagedGzip() {
    return new JobException(INVALID_DATA, "The gzip file is damaged or cut short. Copy it again.");
  }
}
