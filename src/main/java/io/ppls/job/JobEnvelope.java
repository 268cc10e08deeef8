package io.ppls.job;

import static io.ppls.error.ErrorCode.INVALID_JOB;
import static io.ppls.error.ErrorCode.LIMIT_EXCEEDED;
import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.FitJob;
import io.ppls.avro.JobData;
import io.ppls.error.JobException;
import io.ppls.spec.NamedOptions;
import io.ppls.spec.TransferScans;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The parts of a job that are copied to its result, and so must stay small. */
public final class JobEnvelope {
  public static final int LONGEST_ID = 255;

  private static final int MOST_LABELS = 100;
  private static final int MOST_LABEL_CHARACTERS = 16_384;

  private JobEnvelope() {}

  public static boolean isValidId(String id) {
    return !id.isEmpty() && id.length() <= LONGEST_ID;
  }

  public static void check(FitJob job) {
    if (!isValidId(job.getJobId())) {
      throw new JobException(
          INVALID_JOB,
          "jobId has %d characters. Use from 1 to %d.",
          job.getJobId().length(),
          LONGEST_ID);
    }
    if (!fit(job.getLabels())) {
      throw new JobException(
          LIMIT_EXCEEDED,
          "The labels are too large. Use at most %d, with %d characters in all.",
          MOST_LABELS,
          MOST_LABEL_CHARACTERS);
    }
    if (job.getTimeoutSeconds() != null && job.getTimeoutSeconds() <= 0) {
      throw new JobException(
          INVALID_JOB,
          "timeoutSeconds is %d. Use 1 or more, or leave it null.",
          job.getTimeoutSeconds());
    }
    NamedOptions.refuseAll(job.getOptions(), "options", INVALID_JOB);
    Map<String, JobData> unknown = new HashMap<>(requireNonNullElse(job.getTables(), Map.of()));
    unknown.keySet().removeAll(Set.of(TransferScans.FROM, TransferScans.TO));
    NamedOptions.refuseAll(unknown, "tables", INVALID_JOB);
  }

  /** Returns none if they are too large. */
  public static Map<String, String> labels(FitJob job) {
    return job.getLabels() != null && fit(job.getLabels()) ? job.getLabels() : Map.of();
  }

  private static boolean fit(@Nullable Map<String, String> labels) {
    return labels == null
        || (labels.size() <= MOST_LABELS
            && labels.entrySet().stream()
                    .mapToLong(label -> (long) label.getKey().length() + label.getValue().length())
                    .sum()
                <= MOST_LABEL_CHARACTERS);
  }
}
