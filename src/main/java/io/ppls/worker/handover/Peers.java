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

/** What the other workers' notes and users' cancellations have said. Safe to share. */
public final class Peers {
  private static final int MOST_CANCELS = 100_000;
  private static final int MOST_RESULTS = 10_000;
  private static final int MOST_WORKERS = 1_000;

  private record Heard(long nanos, Phase phase, Set<JobRecordId> running) {}

  private final String instance;
  private final Duration silence;
  private final Clock clock;
  private final Map<String, Heard> workers = newest(MOST_WORKERS);
  private final Map<JobRecordId, Long> results = newest(MOST_RESULTS);
  private final Map<JobRecordId, Boolean> cancels = newest(MOST_CANCELS);
  private final Map<Integer, Long> lastCancelled = new HashMap<>();

  /** A worker that has said nothing for the silence is taken for dead. */
  public Peers(String instance, Duration silence, Clock clock) {
    this.clock = clock;
    this.instance = instance;
    this.silence = silence;
  }

  /** Takes the note's offset in its topic, and how long ago it was said. */
  synchronized void heard(WorkerNote note, long offset, Duration age) {
    note.getJobs().stream()
        .filter(job -> job.getResult() != null)
        .forEach(job -> results.put(JobRecordId.of(job), offset));
    if (!note.getInstance().equals(instance)) {
      workers.remove(note.getInstance());
      workers.put(
          note.getInstance(),
          new Heard(
              clock.nanos() - age.toNanos(),
              note.getPhase(),
              note.getJobs().stream().map(JobRecordId::of).collect(Collectors.toSet())));
    }
  }

  synchronized void heard(JobCancel cancel) {
    cancels.put(
        new JobRecordId(cancel.getPartition(), cancel.getOffset(), cancel.getTimestamp()), true);
    lastCancelled.merge(cancel.getPartition(), cancel.getOffset(), Math::max);
  }

  synchronized boolean isCancelled(JobRecordId job) {
    return cancels.containsKey(job);
  }

  /** Whether a job that a ledger has not read yet is cancelled. */
  public synchronized boolean cancelsAhead(Ledger ledger) {
    return lastCancelled.getOrDefault(ledger.partition.partition(), -1L) >= ledger.nextToRead();
  }

  /** The offset of the note that holds the job's result, if one was handed over. */
  synchronized Optional<Long> resultOf(JobRecordId job) {
    return Optional.ofNullable(results.get(job));
  }

  synchronized boolean isRunning(JobRecordId job) {
    return workers.values().stream()
        .anyMatch(heard -> heard.running.contains(job) && isAlive(heard));
  }

  public synchronized boolean anyTakesWork() {
    return workers.values().stream()
        .anyMatch(heard -> heard.phase == Phase.WORKING && isAlive(heard));
  }

  /** Whether a worker has proved, since that time, that it did not die. */
  synchronized boolean survived(String other, long nanos) {
    Heard heard = workers.get(other);
    return heard != null && (heard.phase == Phase.STOPPED || heard.nanos - nanos > 0);
  }

  synchronized boolean isAlive(String other) {
    Heard heard = workers.get(other);
    return heard != null && isAlive(heard);
  }

  private boolean isAlive(Heard heard) {
    return !clock.hasElapsed(silence, heard.nanos);
  }

  private static <K, V> Map<K, V> newest(int most) {
    return new LinkedHashMap<>() {
      private static final long serialVersionUID = 1;

      @Override
      protected boolean removeEldestEntry(Map.Entry<K, V> eldest) {
        return size() > most;
      }
    };
  }
}
