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
 * @param maxBytes counted after decompression
 * @param onReserve is told the bytes of memory that a reader is about to take, and 0 at each
 *     checkpoint. It may throw to stop the reading.
 */
public record ReadLimits(long maxBytes, int maxRows, int maxColumns, LongConsumer onReserve) {
  public static final ReadLimits NONE =
      new ReadLimits(Long.MAX_VALUE, Integer.MAX_VALUE, Integer.MAX_VALUE, bytes -> {});

  public void reserve(long bytes) {
    onReserve.accept(bytes);
  }

  /** Lets a job that was cancelled or has run out of time stop here. */
  public void checkpoint() {
    reserve(0);
  }

  public void requireRows(long count) {
    require(count, maxRows, "rows");
  }

  public void requireColumns(long count) {
    require(count, maxColumns, "columns");
  }

  public void requireBytes(long count) {
    require(count, maxBytes, "bytes");
  }

  /** Reservations are never given back, so memory that is bounded and soon freed is not counted. */
  public ReadLimits withoutReservations() {
    return new ReadLimits(maxBytes, maxRows, maxColumns, bytes -> checkpoint());
  }

  /** Counts the bytes that are read, so that a file that inflates without end is stopped. */
  InputStream bounded(InputStream source) {
    return new FilterInputStream(source) {
      private long seen;

      @Override
      public int read(byte[] buffer, int offset, int most) throws IOException {
        int count = super.read(buffer, offset, most);
        seen += Math.max(0, count);
        requireBytes(seen);
        checkpoint();
        return count;
      }
    };
  }

  private static void require(long count, long limit, String unit) {
    if (count > limit) {
      throw new JobException(
          LIMIT_EXCEEDED,
          "The file has more than %,d %s, which is the limit. Send less, or raise the worker's %s.",
          limit,
          unit,
          "limits." + unit);
    }
  }
}
