package io.ppls.worker.scheduling;

import java.time.Duration;

/** The worker's source of time, which a test can replace with one that it moves by hand. */
public interface Clock {
  Clock SYSTEM = System::nanoTime;

  /** Monotonic time, from an arbitrary origin. */
  long nanos();

  /** Wall-clock time, which is only for comparing with the timestamps of Kafka's records. */
  default long epochMillis() {
    return System.currentTimeMillis();
  }

  default Duration since(long startNanos) {
    return Duration.ofNanos(nanos() - startNanos);
  }

  default boolean hasElapsed(Duration period, long startNanos) {
    return nanos() - startNanos >= period.toNanos();
  }
}
