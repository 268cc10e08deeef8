package io.ppls.worker;

import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** The request to stop, and the time by which running jobs must give up. */
final class StopSignal {
  private final CountDownLatch requested = new CountDownLatch(1);
  private volatile long deadlineNanos;

  void request(Duration drain) {
    deadlineNanos = System.nanoTime() + drain.toNanos();
    requested.countDown();
  }

  boolean isRequested() {
    return requested.getCount() == 0;
  }

  boolean isOverdue() {
    return isRequested() && System.nanoTime() - deadlineNanos >= 0;
  }

  /** Sleeps, unless a stop is or gets requested. */
  void sleep(Duration duration) throws InterruptedException {
    boolean unused = requested.await(duration.toNanos(), TimeUnit.NANOSECONDS);
  }
}
