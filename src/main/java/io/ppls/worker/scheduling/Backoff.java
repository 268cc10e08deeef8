package io.ppls.worker.scheduling;

import java.time.Duration;

/** Delays that double with each failure. */
public record Backoff(Duration first, Duration longest) {
  public Duration delay(int failures) {
    Duration doubled = first.multipliedBy(1L << Math.min(20, failures - 1));
    return doubled.compareTo(longest) < 0 ? doubled : longest;
  }
}
