package io.ppls.worker.scheduling;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;

/** Moves only when a test says so. It starts just before an overflow, as nanoTime may. */
public final class HeldClock implements Clock {
  private final AtomicLong nanos = new AtomicLong(Long.MAX_VALUE - 1_000);

  @Override
  public long nanos() {
    return nanos.get();
  }

  public void advance(Duration time) {
    nanos.addAndGet(time.toNanos());
  }
}
