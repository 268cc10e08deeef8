package io.ppls.worker;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.ppls.job.JobEnvelope;
import java.util.Arrays;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;

/** One job record on its way through this worker. Only the volatile fields are shared. */
final class Task {
  final Ledger ledger;
  final ConsumerRecord<byte[], byte[]> record;

  /** How many workers died while it ran. */
  final int deaths;

  /** The least memory to start it with; grows when a start shows that it needs more. */
  long neededBytes;

  /** How often something it needs was away, since when, and when to try again. */
  int setbacks;

  long firstSetbackNanos;
  long notBeforeNanos = System.nanoTime();

  volatile long startedNanos;
  volatile boolean cancelled;

  Task(Ledger ledger, ConsumerRecord<byte[], byte[]> record, int deaths) {
    this.ledger = ledger;
    this.record = record;
    this.deaths = deaths;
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
