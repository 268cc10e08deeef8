package io.ppls.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.ppls.avro.JobCancel;
import io.ppls.avro.JobNote;
import io.ppls.avro.WorkerNote;
import io.ppls.cluster.Checkpoint;
import io.ppls.cluster.Clients;
import io.ppls.cluster.Futures;
import io.ppls.cluster.JobRecordId;
import io.ppls.cluster.Settings;
import io.ppls.cluster.TopicReader;
import io.ppls.cluster.Topics;
import io.ppls.wire.Codec;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** Reports the status of jobs, and cancels them. It is not thread-safe. */
public final class JobTracker implements AutoCloseable {
  private static final Duration TRANSACTION_WAIT = Duration.ofSeconds(2);

  /** How far a job has come. */
  public enum State {
    QUEUED,
    RUNNING,
    SUCCEEDED,
    FAILED,
    UNKNOWN
  }

  /** The status of the last job sent under an id, with its progress from 0 to 1. */
  public record JobStatus(String jobId, State state, double progress, @Nullable String worker) {}

  private final Codec<JobCancel> cancels = Codec.cancels();
  private final Settings settings;
  private final Topics topics;
  private final Admin admin;
  private final TopicReader reader;

  public JobTracker(Settings settings) {
    this.settings = settings;
    this.topics = new Topics(settings);
    this.admin = new Clients(settings).admin();
    this.reader = new TopicReader(settings);
  }

  /** The status of each id in order, or of every unfinished job if there are no ids. */
  public List<JobStatus> status(List<String> ids) {
    Set<String> wanted = Set.copyOf(ids);
    List<Backlog.Job> unfinished =
        new Backlog(settings, admin, reader).find(id -> ids.isEmpty() || wanted.contains(id));
    List<WorkerNote> workers = unfinished.isEmpty() ? List.of() : LiveWorkers.notes(reader, topics);
    List<JobStatus> open = unfinished.stream().map(job -> status(job, workers)).toList();
    if (ids.isEmpty()) {
      return open;
    }
    Map<String, JobStatus> found = new HashMap<>();
    open.forEach(status -> found.put(status.jobId, status));
    Set<String> others =
        wanted.stream().filter(id -> !found.containsKey(id)).collect(Collectors.toSet());
    if (!others.isEmpty()) {
      StoredResults stored = new StoredResults(settings, admin, reader);
      stored.awaitOpenTransactions(TRANSACTION_WAIT);
      found.putAll(stored.finishedJobs(others));
    }
    return ids.stream()
        .map(id -> found.getOrDefault(id, new JobStatus(id, State.UNKNOWN, 0, null)))
        .toList();
  }

  private JobStatus status(Backlog.Job job, List<WorkerNote> workers) {
    for (WorkerNote worker : workers) {
      for (JobNote note : worker.getJobs()) {
        if (JobRecordId.of(note).equals(job.recordId())) {
          return new JobStatus(job.id(), State.RUNNING, note.getProgress(), worker.getWorker());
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
    boolean runs =
        job.state() == Checkpoint.JobState.RUNNING && (worker != null || workers.isEmpty());
    return new JobStatus(job.id(), runs ? State.RUNNING : State.QUEUED, 0, runs ? worker : null);
  }

  /**
   * Asks for every unfinished job with one of these ids to fail, and returns the ids that have one.
   */
  public Set<String> cancel(List<String> ids) {
    List<Backlog.Job> jobs = new Backlog(settings, admin, reader).find(Set.copyOf(ids)::contains);
    if (!jobs.isEmpty()) {
      topics.createMissing(admin, List.of(topics.cancels()));
      try (KafkaProducer<byte[], byte[]> producer = new Clients(settings).producer()) {
        jobs.stream().map(job -> producer.send(cancellation(job))).toList().forEach(Futures::get);
      }
    }
    return jobs.stream().map(Backlog.Job::id).collect(Collectors.toSet());
  }

  private ProducerRecord<byte[], byte[]> cancellation(Backlog.Job job) {
    JobRecordId at = job.recordId();
    JobCancel cancel = new JobCancel(job.id(), at.partition(), at.offset(), at.timestamp());
    return new ProducerRecord<>(
        topics.cancels(), 0, job.id().getBytes(UTF_8), cancels.encode(cancel));
  }

  @Override
  public void close() {
    reader.close();
    admin.close(Duration.ZERO);
  }
}
