package io.ppls.worker.scheduling;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.ppls.cluster.Checkpoint.JobState;
import io.ppls.cluster.JobRecordId;
import io.ppls.job.JobEnvelope;
import java.lang.ref.SoftReference;
import java.time.Duration;
import java.util.Arrays;
import java.util.Comparator;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/**
 * One job record on its way through this worker. The poll thread owns it, and only the volatile
 * fields change while the job's own thread runs.
 */
public final class Task {
  /** By priority, and then as they were sent, whatever their partitions. */
  static final Comparator<Task> ORDER =
      Comparator.<Task>comparingLong(task -> -(long) task.priority)
          .thenComparingLong(task -> task.sentMillis)
          .thenComparingLong(task -> task.arrival);

  /** Up to this many multiply-adds, a job is quicker to finish than to set aside. */
  private static final double SHORT_WORK = 3e8;

  public final ConsumerRecord<byte[], byte[]> record;
  public final JobRecordId id;
  public final long readNanos;

  /** The ledger that counts the record as unfinished. A later one may adopt the task. */
  public Ledger ledger;

  /** How many workers died while they ran the job. */
  public int deaths;

  /** The last worker counted in {@link #deaths}, which may still prove to be alive. */
  public @Nullable String presumedDead;

  /** The estimated multiply-adds, or 0 until the job is planned. */
  public volatile double work;

  /** The share of the work that is done. */
  public volatile double progress;

  /** The offset of the note in which another worker handed over the job's result. */
  public volatile @Nullable Long handedOverAt;

  /** A user's request, which can come in any state. The job still needs its failure published. */
  public volatile boolean cancelRequested;

  /** Kept while the job waits for a slot. It has no lease then, so the JVM may take it back. */
  public volatile @Nullable SoftReference<Download> download;

  /** The scheduler sets these two once, as it queues the task. */
  int priority;

  long arrival;

  /** The memory to start with. It grows when a run shows that the job needs more. */
  long neededBytes;

  /** How many runs found a data host or the registry unavailable. */
  volatile int retries;

  private final Clock clock;
  private final long sentMillis;
  private volatile TaskState state = TaskState.WAITING;
  private volatile long startedNanos;
  private volatile long stateSinceNanos;
  private long firstRetryNanos;
  private long lastRetryNanos;

  public Task(Ledger ledger, ConsumerRecord<byte[], byte[]> record, int deaths, Clock clock) {
    this.ledger = ledger;
    this.record = record;
    this.deaths = deaths;
    this.clock = clock;
    this.id = JobRecordId.of(record);
    this.presumedDead = ledger.leftRunningBy(record.offset()).orElse(null);
    this.readNanos = clock.nanos();
    this.stateSinceNanos = readNanos;
    // A sender whose clock is ahead must not keep its job at the back of the queue.
    long now = clock.epochMillis();
    this.sentMillis = record.timestamp() < 0 ? now : Math.min(now, record.timestamp());
  }

  public TaskState state() {
    return state;
  }

  /** Does nothing if the task is in that state already. */
  public void moveTo(TaskState next) {
    if (next == state) {
      return;
    }
    if (!state.successors().contains(next)) {
      // The poll loop would retry an IllegalStateException, because Kafka's clients throw those.
      throw new AssertionError(origin() + " cannot go from " + state + " to " + next);
    }
    stateSinceNanos = clock.nanos();
    if (state == TaskState.ADMITTED) {
      startedNanos = stateSinceNanos;
    }
    state = next;
  }

  public Duration timeInState() {
    return clock.since(stateSinceNanos);
  }

  /** How long the current run has lasted, or how long it took if the task is done. */
  public Duration runTime() {
    return state == TaskState.DONE
        ? Duration.ofNanos(stateSinceNanos - startedNanos)
        : clock.since(startedNanos);
  }

  void countRetry() {
    lastRetryNanos = clock.nanos();
    int before = retries;
    if (before == 0) {
      firstRetryNanos = lastRetryNanos;
    }
    retries = before + 1;
  }

  boolean isDue(Backoff backoff) {
    return retries == 0 || clock.hasElapsed(backoff.delay(retries), lastRetryNanos);
  }

  public Duration timeRetrying() {
    return retries == 0 ? Duration.ZERO : clock.since(firstRetryNanos);
  }

  /** Sets what the next commit says of the job to the partition's next owner. */
  public void recordAs(JobState committed) {
    ledger.set(offset(), deaths, committed);
  }

  /** A job that is cancelled, or was computed elsewhere, only needs its result published. */
  public boolean needsNoFit() {
    return cancelRequested || handedOverAt != null;
  }

  /** A job that is not planned yet needs none, as it may turn out to be short. */
  public boolean needsSlot() {
    return work > SHORT_WORK && !needsNoFit();
  }

  public long offset() {
    return record.offset();
  }

  long bytes() {
    long bytes =
        Math.max(0, record.serializedKeySize()) + Math.max(0L, record.serializedValueSize());
    for (Header header : record.headers()) {
      bytes += 64 + (header.value() == null ? 0 : header.value().length);
    }
    return bytes;
  }

  /** What to call the job until it is decoded: its key if that can be an id, else its origin. */
  public String name() {
    byte[] key = record.key();
    if (key == null || key.length > 4 * JobEnvelope.LONGEST_ID) {
      return origin();
    }
    String text = new String(key, UTF_8);
    return JobEnvelope.isValidId(text) && Arrays.equals(text.getBytes(UTF_8), key)
        ? text
        : origin();
  }

  private String origin() {
    return record.topic() + "-" + record.partition() + "@" + record.offset();
  }
}
