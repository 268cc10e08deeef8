package io.ppls.worker.handover;

import io.ppls.avro.JobCancel;
import io.ppls.avro.Phase;
import io.ppls.avro.WorkerNote;
import io.ppls.cluster.JobRecordId;
import io.ppls.worker.scheduling.Clock;
import io.ppls.worker.scheduling.Ledger;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** What is known from other workers' notes and from users' cancellations. It is thread-safe. */
public final class Peers {
  private static final int MAX_CANCELS = 100_000;
  private static final int MAX_RESULTS = 10_000;
  private static final int MAX_WORKERS = 1_000;

  private record LastNote(long nanos, Phase phase, Set<JobRecordId> running) {}

  private final String instance;
  private final Duration timeout;
  private final Clock clock;
  private final Map<String, LastNote> workers = boundedMap(MAX_WORKERS);
  private final Map<JobRecordId, Long> results = boundedMap(MAX_RESULTS);
  private final Map<JobRecordId, Boolean> cancels = boundedMap(MAX_CANCELS);
  private final Map<Integer, Long> lastCancelled = new HashMap<>();

  /** A worker that writes no note within the timeout is presumed dead. */
  public Peers(String instance, Duration timeout, Clock clock) {
    this.clock = clock;
    this.instance = instance;
    this.timeout = timeout;
  }

  /** Takes the note's offset in its topic, and the time since it was written. */
  synchronized void add(WorkerNote note, long offset, Duration age) {
    note.getJobs().stream()
        .filter(job -> job.getResult() != null)
        .forEach(job -> results.put(JobRecordId.of(job), offset));
    if (!note.getInstance().equals(instance)) {
      workers.remove(note.getInstance());
      workers.put(
          note.getInstance(),
          new LastNote(
              clock.nanos() - age.toNanos(),
              note.getPhase(),
              note.getJobs().stream().map(JobRecordId::of).collect(Collectors.toSet())));
    }
  }

  synchronized void add(JobCancel cancel) {
    cancels.put(
        new JobRecordId(cancel.getPartition(), cancel.getOffset(), cancel.getTimestamp()), true);
    lastCancelled.merge(cancel.getPartition(), cancel.getOffset(), Math::max);
  }

  synchronized boolean isCancelled(JobRecordId job) {
    return cancels.containsKey(job);
  }

  /** Whether a job is cancelled that the ledger has not read yet. */
  public synchronized boolean hasUnreadCancellation(Ledger ledger) {
    return lastCancelled.getOrDefault(ledger.partition.partition(), -1L) >= ledger.nextToRead();
  }

  /** The offset of the note that holds the job's result, if one was handed over. */
  synchronized Optional<Long> resultOf(JobRecordId job) {
    return Optional.ofNullable(results.get(job));
  }

  synchronized boolean isRunning(JobRecordId job) {
    return workers.values().stream().anyMatch(last -> last.running.contains(job) && isAlive(last));
  }

  public synchronized boolean anyTakesWork() {
    return workers.values().stream().anyMatch(last -> last.phase == Phase.WORKING && isAlive(last));
  }

  /** Whether a worker has written a note since that time, or has stopped in an orderly way. */
  synchronized boolean survived(String other, long nanos) {
    LastNote last = workers.get(other);
    return last != null && (last.phase == Phase.STOPPED || last.nanos - nanos > 0);
  }

  synchronized boolean isAlive(String other) {
    LastNote last = workers.get(other);
    return last != null && isAlive(last);
  }

  private boolean isAlive(LastNote last) {
    return !clock.hasElapsed(timeout, last.nanos);
  }

  private static <K, V> Map<K, V> boundedMap(int maxSize) {
    return new LinkedHashMap<>() {
      private static final long serialVersionUID = 1;

      @Override
      protected boolean removeEldestEntry(Map.Entry<K, V> eldest) {
        return size() > maxSize;
      }
    };
  }
}
