package io.ppls.worker.scheduling;

import io.ppls.avro.Failure;
import io.ppls.avro.JobMetrics;
import io.ppls.format.Format;
import org.jspecify.annotations.Nullable;

/**
 * Everything that is published for one job record.
 *
 * @param format the job's format, in which its result and metrics are written too
 * @param result already encoded, so that a model waiting for its transaction takes little memory
 */
public record Publication(
    Task task,
    Format format,
    byte[] result,
    @Nullable Failure error,
    JobMetrics metrics,
    DeadLetter deadLetter) {
  /** How much of the job record goes to the dead letter topic. */
  public enum DeadLetter {
    NONE,
    WHOLE,
    HEADERS_ONLY
  }
}
