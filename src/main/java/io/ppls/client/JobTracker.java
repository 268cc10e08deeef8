package io.ppls.client;

import io.ppls.avro.JobNote;
import io.ppls.avro.WorkerNote;
import io.ppls.cluster.Checkpoint;
import io.ppls.cluster.Clients;
import io.ppls.cluster.JobRecordId;
import io.ppls.cluster.Settings;
import io.ppls.cluster.TopicReader;
import io.ppls.cluster.Topics;
import io.ppls.error.ErrorCode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.jspecify.annotations.Nullable;

/** Reports the status of jobs, and cancels them. It is not thread-safe. */
public final class JobTracker implements AutoCloseable {
  /** How far a job has come. */
  public enum State {
    QUEUED,
    RUNNING,
    SUCCEEDED,
    FAILED,
    UNKNOWN
  }

  /** The status of a job, with its progress from 0 to 1, and its error code if it has failed. */
  public record JobStatus(
      String jobId, State state, double progress, @Nullable String worker, @Nullable String code) {}

  private final Topics topics;
  private final Admin admin;
  private final TopicReader reader;
  private final LastJobs lastJobs;
  private final Cancellations cancellations;

  public JobTracker(Settings settings) {
    this.topics = new Topics(settings);
    this.admin = new Clients(settings).admin();
    this.reader = new TopicReader(settings);
    this.lastJobs = new LastJobs(settings, admin, reader);
    this.cancellations = new Cancellations(settings, admin, reader);
  }

  /** The status of the last job sent under each id, or of every unfinished job without ids. */
  public List<JobStatus> status(List<String> ids) {
    if (ids.isEmpty()) {
      return statusOf(lastJobs.backlog().all());
    }
    Map<String, JobStatus> found = new HashMap<>();
    List<Backlog.Job> unfinished = new ArrayList<>();
    for (LastJob last : lastJobs.of(Set.copyOf(ids)).values()) {
      if (last instanceof LastJob.Unfinished open) {
        unfinished.add(open.job());
      } else if (last instanceof LastJob.Finished finished) {
        found.put(last.receipt().jobId(), statusOf(finished));
      }
    }
    statusOf(unfinished).forEach(status -> found.put(status.jobId, status));
    return ids.stream()
        .map(id -> found.getOrDefault(id, new JobStatus(id, State.UNKNOWN, 0, null, null)))
        .toList();
  }

  /**
   * Asks for every unfinished job with one of these ids to fail, and returns the ids that have one.
   */
  public Set<String> cancel(List<String> ids) {
    Set<String> wanted = Set.copyOf(ids);
    List<Backlog.Job> jobs =
        lastJobs.backlog().all().stream().filter(job -> wanted.contains(job.id())).toList();
    if (!jobs.isEmpty()) {
      cancellations.send(jobs);
    }
    return jobs.stream().map(Backlog.Job::id).collect(Collectors.toSet());
  }

  @Override
  public void close() {
    reader.close();
    admin.close(Duration.ZERO);
  }

  /** A job counts as running until its result can be read. */
  private static JobStatus statusOf(LastJob.Finished finished) {
    JobStatus status = finished.job().status();
    return finished.isHidden()
        ? new JobStatus(status.jobId, State.RUNNING, 1, status.worker, null)
        : status;
  }

  private List<JobStatus> statusOf(List<Backlog.Job> jobs) {
    List<WorkerNote> workers = jobs.isEmpty() ? List.of() : LiveWorkers.notes(reader, topics);
    Set<Backlog.Job> cancelled = cancellations.among(jobs);
    return jobs.stream().map(job -> statusOf(job, workers, cancelled.contains(job))).toList();
  }

  private static JobStatus statusOf(Backlog.Job job, List<WorkerNote> workers, boolean cancelled) {
    for (WorkerNote worker : workers) {
      for (JobNote note : worker.getJobs()) {
        if (JobRecordId.of(note).equals(job.recordId())) {
          return new JobStatus(
              job.id(), State.RUNNING, note.getProgress(), worker.getWorker(), null);
        }
      }
    }
    // No note lists a job that waits or has just started, or whose worker is dead or writes none.
    String worker =
        workers.stream()
            .filter(note -> note.getInstance().equals(job.owner()))
            .map(WorkerNote::getWorker)
            .findFirst()
            .orElse(null);
    if (job.state() == Checkpoint.JobState.RUNNING && (worker != null || workers.isEmpty())) {
      return new JobStatus(job.id(), State.RUNNING, 0, worker, null);
    }
    return cancelled
        ? new JobStatus(job.id(), State.FAILED, 1, null, ErrorCode.CANCELLED.name())
        : new JobStatus(job.id(), State.QUEUED, 0, null, null);
  }
}
