package io.ppls;

import io.ppls.avro.FitJob;
import io.ppls.avro.FitResult;
import io.ppls.client.JobSender;
import io.ppls.client.JobTracker;
import io.ppls.client.Receipt;
import io.ppls.client.ResultFinder;
import io.ppls.cluster.Settings;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Sends jobs to workers and awaits their results. Safe to share between threads. Methods throw a
 * {@link KafkaException} if Kafka does not answer or refuses.
 */
public final class PplsClient implements AutoCloseable {
  /** A job that the broker has accepted. */
  public final class Submission {
    private final Receipt receipt;
    private final Map<TopicPartition, Long> mark;

    private Submission(Receipt receipt, Map<TopicPartition, Long> mark) {
      this.receipt = receipt;
      this.mark = mark;
    }

    /** This job's result, even if its id was used before; empty if none came in time. */
    public Optional<FitResult> await(Duration timeout) {
      return find(finder -> finder.await(receipt, mark, timeout));
    }
  }

  /**
   * Where a job is.
   *
   * @param state QUEUED, RUNNING, SUCCEEDED, FAILED or UNKNOWN
   * @param progress from 0 to 1
   */
  public record JobStatus(String state, double progress, @Nullable String worker) {}

  private final Settings settings;
  private final JobSender sender;

  /** Tells submissions where their results cannot be yet. */
  private final ResultFinder marker;

  /**
   * Connects, with the command line's settings: {@code kafka.bootstrap.servers} and so on.
   *
   * @throws IllegalArgumentException for an unknown setting or a bad value
   */
  public PplsClient(Map<String, String> settings) {
    this.settings = Ppls.refusing(() -> new Settings(settings));
    this.sender = Ppls.refusing(() -> new JobSender(this.settings));
    this.marker = new ResultFinder(this.settings);
  }

  /**
   * Returns once the broker has the job.
   *
   * @throws IllegalArgumentException if the job has no valid id, or is too large for a message and
   *     cannot be put in {@code data.stage}
   */
  public Submission submit(FitJob job) {
    Map<TopicPartition, Long> mark;
    synchronized (marker) {
      mark = marker.mark();
    }
    return new Submission(Ppls.refusing(() -> sender.send(job)), mark);
  }

  /**
   * The newest result under an id. Unless the timeout is zero, it waits for a job of that id that
   * is unfinished, or else for the first result if there is none. Empty if that did not come in
   * time.
   */
  public Optional<FitResult> result(String jobId, Duration timeout) {
    return find(finder -> finder.newest(jobId, timeout));
  }

  /** Of the last job sent under an id. */
  public JobStatus status(String jobId) {
    JobTracker.JobStatus found = track(tracker -> tracker.status(List.of(jobId)).get(0));
    return new JobStatus(found.state().name(), found.progress(), found.worker());
  }

  /**
   * Makes every unfinished job of this id fail with CANCELLED, and returns whether there is one.
   */
  public boolean cancel(String jobId) {
    return !track(tracker -> tracker.cancel(List.of(jobId))).isEmpty();
  }

  @Override
  public void close() {
    sender.close();
    synchronized (marker) {
      marker.close();
    }
  }

  private Optional<FitResult> find(Function<ResultFinder, Optional<FitResult>> search) {
    return Ppls.refusing(
        () -> {
          try (ResultFinder finder = new ResultFinder(settings)) {
            return search.apply(finder);
          }
        });
  }

  private <T> T track(Function<JobTracker, T> use) {
    return Ppls.refusing(
        () -> {
          try (JobTracker tracker = new JobTracker(settings)) {
            return use.apply(tracker);
          }
        });
  }
}
