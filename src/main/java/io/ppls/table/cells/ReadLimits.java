package io.ppls.table.cells;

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
public record ReadLimits(long maxBytes, int maxRows, int maxColumns, LongConsumer reserve) {
  public static final ReadLimits NONE =
      new ReadLimits(Long.MAX_VALUE, Integer.MAX_VALUE, Integer.MAX_VALUE, bytes -> {});

  public static void require(long amount, long limit, String what, String setting) {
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
  public ReadLimits forPassingUse() {
    return new ReadLimits(maxBytes, maxRows, maxColumns, bytes -> reserve.accept(0));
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
