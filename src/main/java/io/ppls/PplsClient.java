package io.ppls;

import io.ppls.avro.FitJob;
import io.ppls.avro.FitResult;
import io.ppls.client.Delivery;
import io.ppls.client.JobSender;
import io.ppls.client.JobTracker;
import io.ppls.client.ResultFinder;
import io.ppls.client.Ticket;
import io.ppls.cluster.Settings;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sends jobs to workers and awaits their results. Safe to share between threads. Methods throw a
 * {@link KafkaException} if Kafka does not answer or refuses.
 */
public final class PplsClient implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(PplsClient.class);

  /** A job that the broker has accepted. */
  public final class Submission {
    private final Ticket ticket;
    private final Map<TopicPartition, Long> mark;

    private Submission(Ticket ticket, Map<TopicPartition, Long> mark) {
      this.ticket = ticket;
      this.mark = mark;
    }

    /** This job's result, even if its id was used before; empty if none came in time. */
    public Optional<FitResult> await(Duration timeout) {
      return find(finder -> finder.await(ticket, mark, timeout));
    }

    /** False if {@link #submitOnce} sent nothing, and this is the job that already had the id. */
    public boolean wasSent() {
      return ticket.wasSent();
    }
  }

  /**
   * Where a job is.
   *
   * @param state QUEUED, RUNNING, SUCCEEDED, FAILED or UNKNOWN
   * @param progress from 0 to 1
   * @param code the error code of a FAILED job
   */
  public record JobStatus(
      String state, double progress, @Nullable String worker, @Nullable String code) {
    public JobStatus(String state, double progress, @Nullable String worker) {
      this(state, progress, worker, null);
    }
  }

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
    return submit(job, 0);
  }

  /** Among the jobs that a worker holds, a higher priority starts first. The default is 0. */
  public Submission submit(FitJob job, int priority) {
    return send(job, new Delivery(priority, false));
  }

  /**
   * Sends nothing if the job's id is queued, running or has succeeded, and returns that job
   * instead. Senders that race send one job between them.
   */
  public Submission submitOnce(FitJob job) {
    return submitOnce(job, 0);
  }

  /** Like {@link #submitOnce(FitJob)}, with a priority. */
  public Submission submitOnce(FitJob job, int priority) {
    return send(job, new Delivery(priority, true));
  }

  /**
   * Waits for the result of the last job sent under an id, and is empty if that does not come in
   * time. With a timeout of zero it settles for an earlier job's result, and logs a warning.
   */
  public Optional<FitResult> result(String jobId, Duration timeout) {
    if (!timeout.isZero()) {
      return find(finder -> finder.awaitLast(jobId, timeout));
    }
    return find(finder -> finder.newest(jobId, LOG::warn));
  }

  /** Of the last job sent under an id. */
  public JobStatus status(String jobId) {
    JobTracker.JobStatus found = track(tracker -> tracker.status(List.of(jobId)).get(0));
    return new JobStatus(found.state().name(), found.progress(), found.worker(), found.code());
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

  private Submission send(FitJob job, Delivery delivery) {
    Map<TopicPartition, Long> mark;
    synchronized (marker) {
      mark = marker.mark();
    }
    return new Submission(Ppls.refusing(() -> sender.send(job, delivery)), mark);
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
