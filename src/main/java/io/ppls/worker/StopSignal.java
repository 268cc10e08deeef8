package io.ppls.worker;

import io.ppls.worker.scheduling.Clock;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** The request to stop, after which running jobs have the drain period to finish. */
final class StopSignal {
  private final CountDownLatch requested = new CountDownLatch(1);
  private final Duration drain;
  private final Clock clock;
  private volatile long requestedNanos;

  StopSignal(Duration drain, Clock clock) {
    this.drain = drain;
    this.clock = clock;
  }

  void request() {
    requestedNanos = clock.nanos();
    requested.countDown();
  }

  boolean isRequested() {
    return requested.getCount() == 0;
  }

  boolean wasRequestedAgo(Duration ago) {
    return isRequested() && clock.hasElapsed(ago, requestedNanos);
  }

  boolean isOverdue() {
    return wasRequestedAgo(drain);
  }

  /** Sleeps, unless a stop is or gets requested. */
  void sleep(Duration duration) throws InterruptedException {
    boolean unused = requested.await(duration.toNanos(), TimeUnit.NANOSECONDS);
  }
}
