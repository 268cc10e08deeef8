package io.ppls.worker;

import io.ppls.cluster.Causes;
import io.ppls.cluster.Futures;
import io.ppls.worker.scheduling.Clock;
import io.ppls.worker.scheduling.Ledger;
import io.ppls.worker.scheduling.Publication;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Future;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerGroupMetadata;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.InvalidRecordException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.RecordBatchTooLargeException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The results that are yet to be published. One short transaction carries all of them together with
 * the ledgers that count them as done, so neither is ever visible without the other.
 */
final class Outbox {
  private static final Logger LOG = LoggerFactory.getLogger(Outbox.class);

  /** A record this large may be refused, so nothing follows it until it is acknowledged. */
  private static final long LARGE_BYTES = 900_000;

  private final Publications publications;
  private final WorkerMetrics metrics;
  private final Clock clock;
  private final List<Publication> pending = new ArrayList<>();

  /** A record that was sent, with the index of its publication in {@link #pending}. */
  private record Sent(int index, String topic, long bytes, Future<RecordMetadata> ack) {}

  Outbox(Publications publications, WorkerMetrics metrics, Clock clock) {
    this.clock = clock;
    this.publications = publications;
    this.metrics = metrics;
  }

  void add(Publication publication) {
    publication.task().ledger.finish(publication.task().offset());
    pending.add(publication);
  }

  /** Removes and returns one ledger's unpublished results. */
  List<Publication> remove(Ledger ledger) {
    Predicate<Publication> own = publication -> publication.task().ledger.equals(ledger);
    List<Publication> removed = pending.stream().filter(own).toList();
    pending.removeIf(own);
    return removed;
  }

  /** Throws if the outcome is unknown. Then only the broker's offsets tell what is done. */
  CommitResult commit(
      Producer<byte[], byte[]> producer,
      Collection<Ledger> ledgers,
      Supplier<ConsumerGroupMetadata> membership) {
    List<Ledger> changed = ledgers.stream().filter(Ledger::hasChanged).toList();
    if (changed.isEmpty()) {
      return CommitResult.COMMITTED;
    }
    long start = clock.nanos();
    boolean committed = false;
    try {
      producer.beginTransaction();
      List<Sent> sent = new ArrayList<>();
      if (!send(producer, changed, membership.get(), sent)) {
        return shrinkRefused(sent) ? CommitResult.SHRUNK : CommitResult.POSTPONED;
      }
      producer.commitTransaction();
      committed = true;
    } finally {
      metrics.transaction(committed, clock.since(start));
    }
    changed.forEach(Ledger::committed);
    pending.forEach(metrics::published);
    pending.forEach(JobLog::published);
    pending.clear();
    return CommitResult.COMMITTED;
  }

  /** Aborts the transaction and returns false if anything is refused. */
  private boolean send(
      Producer<byte[], byte[]> producer,
      List<Ledger> changed,
      ConsumerGroupMetadata membership,
      List<Sent> sent) {
    try {
      for (int i = 0; i < pending.size(); i++) {
        for (ProducerRecord<byte[], byte[]> record : publications.records(pending.get(i))) {
          Sent one = new Sent(i, record.topic(), size(record), producer.send(record));
          sent.add(one);
          if (one.bytes > LARGE_BYTES) {
            Futures.get(one.ack);
          }
        }
      }
      // The membership lets the broker refuse a worker that has lost its place in the group.
      producer.sendOffsetsToTransaction(
          changed.stream().collect(Collectors.toMap(ledger -> ledger.partition, Ledger::toCommit)),
          membership);
      sent.forEach(record -> Futures.get(record.ack));
      return true;
    } catch (KafkaException | IllegalStateException e) {
      LOG.warn("Aborting a transaction: {}", Causes.describe(e));
      producer.abortTransaction();
      return false;
    }
  }

  /**
   * Returns whether a refused record could be made smaller. Kafka fails the records queued behind a
   * refused one with the same error, so the largest is taken to be the cause.
   */
  private boolean shrinkRefused(List<Sent> sent) {
    Optional<Sent> cause =
        sent.stream()
            .filter(record -> wasRefused(record.ack))
            .max(Comparator.comparingLong(Sent::bytes));
    if (cause.isEmpty()) {
      return false;
    }
    Sent refused = cause.get();
    Publication smaller = publications.shrink(pending.get(refused.index), refused.topic);
    pending.set(refused.index, smaller);
    return publications.records(smaller).stream()
        .anyMatch(record -> record.topic().equals(refused.topic) && size(record) < refused.bytes);
  }

  private static long size(ProducerRecord<byte[], byte[]> record) {
    return Stream.concat(
            Stream.of(record.key(), record.value()),
            Arrays.stream(record.headers().toArray()).map(header -> header.value()))
        .mapToLong(bytes -> bytes == null ? 0 : bytes.length)
        .sum();
  }

  private static boolean wasRefused(Future<RecordMetadata> ack) {
    try {
      Futures.get(ack);
      return false;
    } catch (KafkaException e) {
      return e instanceof RecordTooLargeException
          || e instanceof RecordBatchTooLargeException
          || e instanceof InvalidRecordException;
    }
  }
}
