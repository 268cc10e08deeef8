package io.ppls.table.parquet;

import static io.ppls.error.ErrorCode.INVALID_DATA;
import static java.nio.charset.StandardCharsets.US_ASCII;

import io.ppls.error.JobException;
import io.ppls.table.cells.ReadLimits;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import org.apache.parquet.bytes.ByteBufferInputStream;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.Util;

/** A file's bytes in memory. Its table of contents comes last, so it cannot be read as a stream. */
final class ParquetImage {
  private static final int BLOCK_BYTES = 1 << 18;

  /** The file ends with the length of its footer, and PAR1. */
  private static final int TAIL_BYTES = 8;

  /** The footer's objects take about this many times as much of the heap as of the file. */
  private static final int HEAP_PER_FOOTER_BYTE = 16;

  private final List<ByteBuffer> blocks = new ArrayList<>();
  private final ReadLimits limits;
  private long length;

  ParquetImage(InputStream file, ReadLimits limits) throws IOException {
    this.limits = limits;
    byte[] block;
    do {
      limits.reserve(BLOCK_BYTES);
      block = file.readNBytes(BLOCK_BYTES);
      blocks.add(ByteBuffer.wrap(block));
      length += block.length;
    } while (block.length == BLOCK_BYTES);
  }

  FileMetaData footer() throws IOException {
    byte[] tail = range(length - TAIL_BYTES, TAIL_BYTES).readAllBytes();
    String magic = new String(tail, Integer.BYTES, 4, US_ASCII);
    if (magic.equals("PARE")) {
      throw new JobException(
          INVALID_DATA, "The Parquet file is encrypted. Save it without encryption.");
    }
    if (!magic.equals("PAR1")) {
      throw new EOFException();
    }
    int size = ByteBuffer.wrap(tail).order(ByteOrder.LITTLE_ENDIAN).getInt();
    InputStream footer = range(length - TAIL_BYTES - size, size);
    limits.reserve((long) HEAP_PER_FOOTER_BYTE * size);
    return Util.readFileMetaData(footer, size);
  }

  InputStream range(long start, long count) throws EOFException {
    if (start < 0 || count < 0 || count > length - start) {
      throw new EOFException();
    }
    List<ByteBuffer> parts = new ArrayList<>();
    for (long at = start; at < start + count; ) {
      int offset = (int) (at % BLOCK_BYTES);
      int size = (int) Math.min(BLOCK_BYTES - offset, start + count - at);
      parts.add(blocks.get((int) (at / BLOCK_BYTES)).slice(offset, size));
      at += size;
    }
    return ByteBufferInputStream.wrap(parts);
  }
}
