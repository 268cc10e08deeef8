package io.ppls.worker;

import java.time.Duration;

/** Delays that double with each failure. */
record Backoff(Duration first, Duration longest) {
  Duration delay(int failures) {
    Duration doubled = first.multipliedBy(1L << Math.min(20, failures - 1));
    return doubled.compareTo(longest) < 0 ? doubled : longest;
  }
}
