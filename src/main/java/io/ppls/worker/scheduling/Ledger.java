package io.ppls.worker.scheduling;

import static java.util.Objects.requireNonNullElse;

import io.ppls.cluster.Checkpoint;
import io.ppls.cluster.Checkpoint.JobState;
import io.ppls.cluster.Checkpoint.OpenJob;
import java.util.HashSet;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;

/**
 * Which records of one partition still need a result. A ledger lasts until its partition moves or a
 * transaction's fate is in doubt. Then it is closed, and work that carries it is on loan.
 */
public final class Ledger {
  /**
   * How far a partition has been read.
   *
   * @param unfinished how many of the records read have no result yet
   */
  public record Position(long nextToRead, int unfinished) {}

  /** With the records of one more poll, this many still fit the 4,096 characters of metadata. */
  private static final int MOST_OPEN = 128;

  public final TopicPartition partition;
  public final String topicTag;
  private final String owner;
  private final Checkpoint inherited;
  private final NavigableMap<Long, OpenJob> open = new TreeMap<>();

  /** The open jobs that were in hand before their records were read again. */
  private final Set<Long> adopted = new HashSet<>();

  private long next;

  /** Every record below this has been read during this assignment, or skipped. */
  private long read;

  private boolean changed;
  private boolean closed;

  /** A job that another process left running has seen a death, unless it is pardoned. */
  public Ledger(TopicPartition partition, Checkpoint committed, String owner, String topicTag) {
    this.partition = partition;
    this.owner = owner;
    this.topicTag = topicTag;
    this.inherited = committed;
    this.next = committed.next();
    this.read = committed.firstUnfinished();
    for (Map.Entry<Long, OpenJob> job : committed.open().entrySet()) {
      int deaths = job.getValue().deaths() + (leftRunningBy(job.getKey()).isPresent() ? 1 : 0);
      open.put(
          job.getKey(),
          new OpenJob(deaths, wasLent(job.getKey()) ? JobState.LENT : JobState.WAITING));
    }
  }

  /** The other process, if any, that had the job in hand when it lost the partition. */
  Optional<String> leftRunningBy(long offset) {
    return Optional.of(inherited.owner())
        .filter(last -> inherited.stateOf(offset) == JobState.RUNNING && !last.equals(owner));
  }

  /** Whether the job was running on an earlier owner when this ledger was opened. */
  public boolean wasLent(long offset) {
    return inherited.stateOf(offset) == JobState.LENT;
  }

  /** Notes that a record was read. Returns its deaths, or nothing if it needs no more work. */
  public OptionalInt read(long offset) {
    passTo(offset);
    read = offset + 1;
    if (offset == next) {
      next++;
      open.put(offset, new OpenJob(0, JobState.WAITING));
    }
    OpenJob job = open.get(offset);
    return job == null || adopted.remove(offset)
        ? OptionalInt.empty()
        : OptionalInt.of(job.deaths());
  }

  /** Takes over a job that this worker is running already, if it still needs a result. */
  public boolean adopt(long offset, int deaths) {
    if (!open.containsKey(offset)) {
      return false;
    }
    adopted.add(offset);
    set(offset, deaths, JobState.RUNNING);
    return true;
  }

  /**
   * Notes that there is no record from the last one read up to this offset: only transaction
   * markers, aborted records, or what compaction has removed.
   */
  public void passTo(long offset) {
    if (offset > read) {
      open.subMap(read, offset).clear();
      read = offset;
      next = Math.max(next, offset);
    }
  }

  /** Notes that the log now starts here, and returns how many unread records that took with it. */
  public long loseTo(long start) {
    long lost = open.subMap(read, Math.max(read, start)).size() + Math.max(0, start - next);
    passTo(start);
    changed |= lost > 0;
    return lost;
  }

  /** True if the log has gone back, because it was truncated or its topic made anew. */
  public boolean hasPassed(long offset) {
    return offset < read;
  }

  /** The first offset not read yet that may need a result. */
  public long nextToRead() {
    return requireNonNullElse(open.ceilingKey(read), next);
  }

  /** True if finished records lie before that offset. */
  public boolean canSkip() {
    return nextToRead() > read;
  }

  public void set(long offset, int deaths, JobState state) {
    open.replace(offset, new OpenJob(deaths, state));
    changed = true;
  }

  public void finish(long offset) {
    open.remove(offset);
    changed = true;
  }

  /** Records that are open already can always be read again. */
  public boolean isFull() {
    return open.size() >= MOST_OPEN && open.ceilingKey(read) == null;
  }

  public Position position() {
    return new Position(next, open.size());
  }

  public boolean hasChanged() {
    return changed;
  }

  public OffsetAndMetadata toCommit() {
    return new Checkpoint(next, owner, topicTag, open).toCommit();
  }

  public void committed() {
    changed = false;
  }

  public void close() {
    closed = true;
  }

  public boolean isClosed() {
    return closed;
  }
}
