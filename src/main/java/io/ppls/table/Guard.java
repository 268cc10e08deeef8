package io.ppls.table;

import static io.ppls.error.ErrorCode.LIMIT_EXCEEDED;

import io.ppls.error.JobException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.function.LongConsumer;

/**
 * Bounds what reading a file may cost.
 *
 * @param maxBytes after decompression
 * @param reserve hears of memory as it is taken, and of none now and then; it may throw
 */
public record Guard(long maxBytes, int maxRows, int maxColumns, LongConsumer reserve) {
  public static final Guard NONE =
      new Guard(Long.MAX_VALUE, Integer.MAX_VALUE, Integer.MAX_VALUE, bytes -> {});

  static void require(long amount, long limit, String what, String setting) {
    if (amount > limit) {
      throw new JobException(
          LIMIT_EXCEEDED,
          "The file has more than %,d %s, which is the limit. Send less, or raise the worker's %s.",
          limit,
          what,
          setting);
    }
  }

  /** For bounded memory that is let go at once: reservations are never given back. */
  Guard forPassingUse() {
    return new Guard(maxBytes, maxRows, maxColumns, bytes -> reserve.accept(0));
  }

  /** Counts what passes, so that a file that inflates without end is stopped. */
  InputStream limit(InputStream source) {
    return new FilterInputStream(source) {
      private long seen;

      @Override
      public int read(byte[] buffer, int offset, int most) throws IOException {
        int count = super.read(buffer, offset, most);
        seen += Math.max(0, count);
        require(seen, maxBytes, "bytes", "limits.bytes");
        reserve.accept(0);
        return count;
      }
    };
  }
}
