package io.ppls.pool;

import io.ppls.error.ErrorCode;
import io.ppls.error.JobException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How long a job may run.
 *
 * @param startNanos when it started, by {@link System#nanoTime}
 * @param setting the name of the setting that a user would raise to allow more time
 */
public record Deadline(long startNanos, Duration timeout, String setting) {
  /** The job's own timeout, if it has one and that is sooner. */
  public Deadline orSooner(@Nullable Integer timeoutSeconds) {
    return timeoutSeconds != null && timeoutSeconds < timeout.toSeconds()
        ? new Deadline(startNanos, Duration.ofSeconds(timeoutSeconds), "timeoutSeconds")
        : this;
  }

  public Deadline postponedBy(long nanos) {
    return new Deadline(startNanos + nanos, timeout, setting);
  }

  /** Throws a JobException if the time is up. */
  public void check() {
    if (System.nanoTime() - startNanos > timeout.toNanos()) {
      throw new JobException(
          ErrorCode.TIMEOUT,
          "The job was stopped after %d s. Use fewer folds, lambdas or components, or raise %s.",
          timeout.toSeconds(),
          setting);
    }
  }
}
