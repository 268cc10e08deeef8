package io.ppls.worker.scheduling;

import io.ppls.cluster.Setting;
import io.ppls.cluster.Settings;
import io.ppls.error.Numbers;
import io.ppls.error.UsageException;
import java.time.Duration;

/**
 * How much one worker takes on.
 *
 * @param memoryBytes the heap for running jobs
 * @param intakeBytes the heap for the records of all jobs that have been read and are unfinished
 * @param batchingAbove while more jobs than this run, results are batched into fewer transactions
 */
public record WorkerLimits(
    long memoryBytes,
    long intakeBytes,
    int threads,
    int maxRunning,
    int maxLong,
    int batchingAbove,
    int maxAttempts,
    Duration ceiling,
    Duration retryPeriod,
    Duration handover) {
  /** The rest of the heap is for job records, Kafka's buffers and the garbage collector. */
  private static final double JOB_SHARE = 0.6;

  /** A quarter of so many tiny jobs keeps the threads busy while a transaction commits. */
  private static final int LEAST_RUNNING = 96;

  public static WorkerLimits of(Settings settings) {
    long heap = Runtime.getRuntime().maxMemory();
    long memory = settings.number(Setting.MEMORY_BYTES, (long) (JOB_SHARE * heap));
    if (memory > heap) {
      throw new UsageException(
          "memory.bytes is more than the heap of %s. Lower it, or raise the heap (JAVA_OPTS=-Xmx...).",
          Numbers.megabytes((double) heap));
    }
    int maxRunning =
        (int)
            settings.number(
                Setting.JOBS_MAX_RUNNING, Math.max(LEAST_RUNNING, 4 * settings.threads()));
    return new WorkerLimits(
        memory,
        memory / 6,
        settings.threads(),
        maxRunning,
        (int) settings.number(Setting.JOBS_MAX_LONG, Math.max(4, settings.threads())),
        Math.max(settings.threads(), maxRunning / 4),
        (int) settings.number(Setting.JOBS_MAX_ATTEMPTS),
        settings.seconds(Setting.JOBS_MAX_SECONDS),
        settings.seconds(Setting.JOBS_RETRY_SECONDS),
        settings.seconds(Setting.HANDOVER_SECONDS));
  }

  /** A job's last two attempts, but never its first, run alone to show whether it kills workers. */
  boolean isolates(Task task) {
    return task.deaths >= Math.max(1, maxAttempts - 2) && !givesUp(task);
  }

  public boolean givesUp(Task task) {
    return task.deaths >= maxAttempts;
  }
}
