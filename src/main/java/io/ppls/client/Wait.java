package io.ppls.client;

import java.time.Duration;

/** A time to wait, which may be for ever. */
record Wait(long startNanos, Duration timeout) {
  static Wait of(Duration timeout) {
    return new Wait(System.nanoTime(), timeout);
  }

  boolean isOver() {
    return Duration.ofNanos(System.nanoTime() - startNanos).compareTo(timeout) >= 0;
  }
}
