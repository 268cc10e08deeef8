package io.ppls.table.parquet;

import io.ppls.table.cells.ReadLimits;

/** Holds the pages of one file to the limits, before they are decompressed. */
final class PageBudget {
  /** Besides a page, its decoder may hold copies of its values. */
  private static final int HEAP_PER_BYTE = 2;

  private final ReadLimits limits;
  private long decompressed;
  private long held;
  private long reserved;

  PageBudget(ReadLimits limits) {
    this.limits = limits;
  }

  /** Reservations are never given back, so only a new peak is reserved. */
  void take(int bytes) {
    decompressed += bytes;
    limits.requireBytes(decompressed);
    held += bytes;
    limits.reserve(HEAP_PER_BYTE * Math.max(0, held - reserved));
    reserved = Math.max(reserved, held);
  }

  void release(long bytes) {
    held -= bytes;
  }

  /** The readers of a row group end together. */
  void releaseAll() {
    held = 0;
  }
}
