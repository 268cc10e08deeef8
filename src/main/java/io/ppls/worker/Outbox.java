package io.ppls.worker;

import io.ppls.cluster.Causes;
import io.ppls.cluster.Futures;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.Future;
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
 * Finished work on its way out. One short transaction carries all of it together with the ledgers
 * that count it as done, so neither is ever visible without the other.
 */
final class Outbox {
  private static final Logger LOG = LoggerFactory.getLogger(Outbox.class);

  private final Producer<byte[], byte[]> producer;
  private final Publications publications;
  private final WorkerMetrics metrics;
  private final List<Publication> pending = new ArrayList<>();

  /** One record on its way, and whose it is. */
  private record Sent(int index, String topic, Future<RecordMetadata> receipt) {}

  Outbox(Producer<byte[], byte[]> producer, Publications publications, WorkerMetrics metrics) {
    this.producer = producer;
    this.publications = publications;
    this.metrics = metrics;
  }

  void add(Publication publication) {
    publication.task().ledger.finish(publication.task().offset());
    pending.add(publication);
  }

  void discard(Ledger ledger) {
    pending.removeIf(publication -> publication.task().ledger.equals(ledger));
  }

  /**
   * Returns false if the transaction is known to be aborted, so that it can be tried again. Throws
   * if its fate is unknown: then only the broker's offsets tell what is done.
   */
  boolean commit(Collection<Ledger> ledgers, ConsumerGroupMetadata membership) {
    List<Ledger> changed = ledgers.stream().filter(Ledger::hasChanged).toList();
    if (changed.isEmpty()) {
      return true;
    }
    long start = System.nanoTime();
    boolean committed = false;
    try {
      producer.beginTransaction();
      if (!send(changed, membership)) {
        return false;
      }
      producer.commitTransaction();
      committed = true;
    } finally {
      metrics.transaction(committed, Duration.ofNanos(System.nanoTime() - start));
    }
    changed.forEach(Ledger::committed);
    pending.forEach(metrics::published);
    pending.forEach(JobLog::published);
    pending.clear();
    return true;
  }

  private boolean send(List<Ledger> changed, ConsumerGroupMetadata membership) {
    List<Sent> sent = new ArrayList<>();
    try {
      for (int i = 0; i < pending.size(); i++) {
        for (ProducerRecord<byte[], byte[]> record : publications.records(pending.get(i))) {
          sent.add(new Sent(i, record.topic(), producer.send(record)));
        }
      }
      // The membership lets the broker refuse a worker that has lost its place in the group.
      producer.sendOffsetsToTransaction(
          changed.stream().collect(Collectors.toMap(ledger -> ledger.partition, Ledger::toCommit)),
          membership);
      sent.forEach(record -> Futures.get(record.receipt));
      return true;
    } catch (KafkaException | IllegalStateException e) {
      LOG.warn("Aborting a transaction: {}", Causes.describe(e));
      producer.abortTransaction();
      shrinkRefused(sent);
      return false;
    }
  }

  /**
   * Kafka fails the records queued behind a refused one with the same error; the largest is the
   * cause.
   */
  private void shrinkRefused(List<Sent> sent) {
    sent.stream()
        .filter(record -> wasRefused(record.receipt))
        .max(Comparator.comparingLong(this::size))
        .ifPresent(
            record ->
                pending.set(
                    record.index, publications.shrink(pending.get(record.index), record.topic)));
  }

  private long size(Sent sent) {
    return publications.records(pending.get(sent.index)).stream()
        .filter(record -> record.topic().equals(sent.topic))
        .mapToLong(Outbox::size)
        .sum();
  }

  private static long size(ProducerRecord<byte[], byte[]> record) {
    return Stream.concat(
            Stream.of(record.key(), record.value()),
            Arrays.stream(record.headers().toArray()).map(header -> header.value()))
        .mapToLong(bytes -> bytes == null ? 0 : bytes.length)
        .sum();
  }

  private static boolean wasRefused(Future<RecordMetadata> receipt) {
    try {
      Futures.get(receipt);
      return false;
    } catch (KafkaException e) {
      return e instanceof RecordTooLargeException
          || e instanceof RecordBatchTooLargeException
          || e instanceof InvalidRecordException;
    }
  }
}
