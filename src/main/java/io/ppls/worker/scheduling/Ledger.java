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
 * Tracks which records of one partition still need a result, as jobs finish out of order. Those
 * records are called open. A ledger is closed when its partition moves or a commit's outcome is
 * unknown, and a new one is then read from the committed offset.
 */
public final class Ledger {
  /**
   * How far a partition has been read.
   *
   * @param unfinished how many of the records read have no result yet
   */
  public record Position(long nextToRead, int unfinished) {}

  /** This many, with the records of one more poll, fit Kafka's 4,096 characters of metadata. */
  private static final int MAX_OPEN = 128;

  public final TopicPartition partition;
  public final String topicTag;
  private final String owner;
  private final Checkpoint inherited;
  private final NavigableMap<Long, OpenJob> open = new TreeMap<>();

  /** The open jobs that this worker already has, and must skip when it reads them again. */
  private final Set<Long> adopted = new HashSet<>();

  /** The first offset that no owner has read yet. */
  private long next;

  /** Every record below this has been read during this assignment, or skipped. */
  private long read;

  private boolean changed;
  private boolean closed;

  /** A job that another process left running counts one more death. */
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

  /** The other process, if any, that was running the job when it lost the partition. */
  Optional<String> leftRunningBy(long offset) {
    return Optional.of(inherited.owner())
        .filter(last -> inherited.stateOf(offset) == JobState.RUNNING && !last.equals(owner));
  }

  /** Whether the job was running on an earlier owner when this ledger was opened. */
  public boolean wasLent(long offset) {
    return inherited.stateOf(offset) == JobState.LENT;
  }

  /** Records that an offset was read. Returns its deaths, or empty if it needs no task. */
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

  /** Takes over a job that this worker already has, if it still needs a result. */
  public boolean adopt(long offset, int deaths) {
    if (!open.containsKey(offset)) {
      return false;
    }
    adopted.add(offset);
    set(offset, deaths, JobState.RUNNING);
    return true;
  }

  /**
   * Records that no job lies between the last one read and this offset. The gap holds only
   * transaction markers, aborted records, or records that compaction has removed.
   */
  public void passTo(long offset) {
    if (offset > read) {
      open.subMap(read, offset).clear();
      read = offset;
      next = Math.max(next, offset);
    }
  }

  /** Records that the log now starts here, and returns how many unread records were lost. */
  public long loseTo(long start) {
    long lost = open.subMap(read, Math.max(read, start)).size() + Math.max(0, start - next);
    passTo(start);
    changed |= lost > 0;
    return lost;
  }

  /** Such an offset is fetched again only if the log was truncated or its topic recreated. */
  public boolean hasPassed(long offset) {
    return offset < read;
  }

  /** The first offset not read yet that may need a result. */
  public long nextToRead() {
    return requireNonNullElse(open.ceilingKey(read), next);
  }

  /** Whether finished records lie before {@link #nextToRead}, so that the consumer may seek. */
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

  /** A ledger is not full while open records are unread, because reading those adds none. */
  public boolean isFull() {
    return open.size() >= MAX_OPEN && open.ceilingKey(read) == null;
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
