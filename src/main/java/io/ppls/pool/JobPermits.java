package io.ppls.pool;

import java.util.function.LongConsumer;

/** The permits that one job's threads hold. While they hold none, the job is only waiting. */
final class JobPermits {
  private final ComputePool pool;
  private final LongConsumer waitedNanos;
  private int held;
  private long noneSinceNanos = System.nanoTime();

  JobPermits(ComputePool pool, LongConsumer waitedNanos) {
    this.pool = pool;
    this.waitedNanos = waitedNanos;
  }

  void acquire() {
    pool.acquire();
    synchronized (this) {
      if (held++ == 0) {
        waitedNanos.accept(System.nanoTime() - noneSinceNanos);
      }
    }
  }

  void release() {
    synchronized (this) {
      if (--held == 0) {
        noneSinceNanos = System.nanoTime();
      }
    }
    pool.release();
  }
}
