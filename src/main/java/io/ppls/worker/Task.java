package io.ppls.worker;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.ppls.cluster.Checkpoint.JobState;
import io.ppls.cluster.JobRecordId;
import io.ppls.job.JobEnvelope;
import java.util.Arrays;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/** One job record on its way through this worker. Only the volatile fields are shared. */
final class Task {
  /** Another takes its place if it is adopted. */
  Ledger ledger;

  final ConsumerRecord<byte[], byte[]> record;

  final JobRecordId id;
  final long readNanos = System.nanoTime();

  /** How many workers died while it ran, and the last of them while that is in doubt. */
  int deaths;

  @Nullable String accused;

  /** Whether its ledger had it as running on another worker, and whether it still is. */
  final boolean arrivedLent;

  boolean elsewhere;

  /** Whether it runs here for another worker. */
  boolean lent;

  /** Whether it is one of the few long jobs that may run. */
  boolean mayRunLong;

  /** The least memory to start it with; grows when a start shows that it needs more. */
  long neededBytes;

  /** How often something it needs was away, since when, and when to try again. */
  int setbacks;

  long firstSetbackNanos;
  long notBeforeNanos = System.nanoTime();

  volatile long startedNanos;

  /** Its estimated multiply-adds, once it is planned, and the share of them that is done. */
  volatile double work;

  volatile double progress;

  /** The offset of a note that holds its result. */
  volatile @Nullable Long handedOverAt;

  /**
   * Reasons to stop: this worker drops it; a user cancelled it; it must wait for other long jobs.
   */
  volatile boolean cancelled;

  volatile boolean withdrawn;
  volatile boolean deferred;

  Task(Ledger ledger, ConsumerRecord<byte[], byte[]> record, int deaths) {
    this.ledger = ledger;
    this.record = record;
    this.deaths = deaths;
    this.id = JobRecordId.of(record);
    this.accused = ledger.leftRunningBy(record.offset()).orElse(null);
    this.arrivedLent = ledger.isLent(record.offset());
  }

  void mark(JobState state) {
    ledger.set(offset(), deaths, state);
  }

  /** Whether it only needs its result published, and no arithmetic. */
  boolean isSettled() {
    return withdrawn || handedOverAt != null;
  }

  long offset() {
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

  String origin() {
    return record.topic() + "-" + record.partition() + "@" + record.offset();
  }

  /** What to call the job until it is decoded: its key if that can be an id, else its origin. */
  String name() {
    byte[] key = record.key();
    if (key == null || key.length > 4 * JobEnvelope.LONGEST_ID) {
      return origin();
    }
    String text = new String(key, UTF_8);
    return JobEnvelope.isValidId(text) && Arrays.equals(text.getBytes(UTF_8), key)
        ? text
        : origin();
  }
}
