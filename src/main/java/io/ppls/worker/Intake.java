package io.ppls.worker;

import static java.util.Objects.requireNonNull;

import io.ppls.cluster.Checkpoint;
import io.ppls.worker.scheduling.Ledger;
import io.ppls.worker.scheduling.Task;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.LogTruncationException;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Fetches job records from where the ledgers point, and no faster than jobs finish. */
final class Intake {
  private static final Logger LOG = LoggerFactory.getLogger(Intake.class);

  /** This is short because offsets cannot be read while a dead owner's transaction is open. */
  private static final Duration LOOKUP_TIMEOUT = Duration.ofMillis(500);

  private final KafkaConsumer<byte[], byte[]> consumer;
  private final WorkerParts parts;
  private final String topicTag;
  private final Map<TopicPartition, Ledger> ledgers = new HashMap<>();
  private final Set<TopicPartition> unopened = new HashSet<>();
  private final Set<TopicPartition> paused = new HashSet<>();

  Intake(KafkaConsumer<byte[], byte[]> consumer, WorkerParts parts, String topicTag) {
    this.consumer = consumer;
    this.parts = parts;
    this.topicTag = topicTag;
  }

  List<Ledger> ledgers() {
    return List.copyOf(ledgers.values());
  }

  List<Ledger> ledgersOf(Collection<TopicPartition> partitions) {
    return ledgers.values().stream()
        .filter(ledger -> partitions.contains(ledger.partition))
        .toList();
  }

  /** Pauses the partitions until {@link #openLedgers} has read their committed state. */
  void assign(Collection<TopicPartition> partitions) {
    partitions.forEach(ledgers::remove);
    consumer.pause(partitions);
    // Without a position the consumer would throw, paused or not.
    partitions.forEach(partition -> consumer.seek(partition, 0));
    paused.addAll(partitions);
    unopened.addAll(partitions);
  }

  void remove(Collection<TopicPartition> partitions) {
    partitions.forEach(ledgers::remove);
    partitions.forEach(unopened::remove);
    partitions.forEach(paused::remove);
  }

  /**
   * Polls once, and passes on a task for each record that needs a result.
   *
   * @param onStale is given a ledger that was replaced because its log was truncated
   * @return whether any record came
   */
  boolean poll(
      Duration timeout,
      Predicate<Ledger> wantsMore,
      Consumer<Task> onTask,
      Consumer<Ledger> onStale) {
    ledgers
        .values()
        .forEach(ledger -> setPaused(ledger.partition, ledger.isFull() || !wantsMore.test(ledger)));
    ConsumerRecords<byte[], byte[]> records;
    try {
      records = consumer.poll(unopened.isEmpty() ? timeout : Duration.ZERO);
    } catch (OffsetOutOfRangeException outside) {
      reposition(outside);
      return false;
    }
    for (ConsumerRecord<byte[], byte[]> record : records) {
      Ledger known = ledgers.get(new TopicPartition(record.topic(), record.partition()));
      if (known != null) {
        Ledger ledger =
            known.hasPassed(record.offset()) ? restart(known, record.offset(), onStale) : known;
        ledger
            .read(record.offset())
            .ifPresent(deaths -> onTask.accept(new Task(ledger, record, deaths, parts.clock())));
      }
    }
    for (Ledger ledger : ledgersOf(records.nextOffsets().keySet())) {
      ledger.passTo(requireNonNull(records.nextOffsets().get(ledger.partition)).offset());
      if (ledger.canSkip()) {
        consumer.seek(ledger.partition, ledger.nextToRead());
      }
    }
    return !records.isEmpty();
  }

  /** Opens ledgers for newly assigned partitions, if their offsets can be read yet. */
  List<Ledger> openLedgers() {
    if (unopened.isEmpty()) {
      return List.of();
    }
    Map<TopicPartition, OffsetAndMetadata> committed;
    try {
      committed = consumer.committed(unopened, LOOKUP_TIMEOUT);
    } catch (TimeoutException notYet) {
      return List.of();
    }
    for (TopicPartition partition : unopened) {
      Checkpoint checkpoint = checkpoint(partition, committed.get(partition));
      consumer.seek(partition, checkpoint.firstUnfinished());
      ledgers.put(partition, new Ledger(partition, checkpoint, parts.instance(), topicTag));
    }
    List<Ledger> opened = ledgersOf(unopened);
    unopened.clear();
    return opened;
  }

  /** Whether a partition that is not paused has records that are not fetched yet. */
  boolean isBehind() {
    return ledgers.keySet().stream()
        .anyMatch(
            partition ->
                !paused.contains(partition) && consumer.currentLag(partition).orElse(0) > 0);
  }

  boolean isWaitingForOffsets() {
    return !unopened.isEmpty();
  }

  Map<TopicPartition, Ledger.Position> positions() {
    return ledgers.values().stream()
        .collect(Collectors.toMap(ledger -> ledger.partition, Ledger::position));
  }

  private Checkpoint checkpoint(TopicPartition partition, @Nullable OffsetAndMetadata committed) {
    Checkpoint checkpoint = Checkpoint.of(committed, topicTag);
    if (committed != null && !committed.metadata().isEmpty() && checkpoint.owner().isEmpty()) {
      LOG.warn(
          "Ignoring foreign offset metadata on {}, or that of an earlier topic of that name; going on from offset {}",
          partition,
          checkpoint.next());
    }
    return checkpoint;
  }

  /** Moves on after retention has removed the next records, or the log has been truncated. */
  private void reposition(OffsetOutOfRangeException outside) {
    Map<TopicPartition, OffsetAndMetadata> divergent =
        outside instanceof LogTruncationException cut ? cut.divergentOffsets() : Map.of();
    consumer
        .beginningOffsets(outside.partitions())
        .forEach(
            (partition, start) -> {
              Ledger ledger = ledgers.get(partition);
              long lost = ledger == null ? 0 : ledger.loseTo(start);
              if (lost > 0) {
                LOG.error(
                    "Up to {} jobs before offset {} of {} were removed unread, and will get no result. Send them again, and raise the topic's retention.",
                    lost,
                    start,
                    partition);
                parts.metrics().lost(lost);
              }
              consumer.seek(
                  partition,
                  divergent.getOrDefault(partition, new OffsetAndMetadata(start)).offset());
            });
  }

  private Ledger restart(Ledger old, long offset, Consumer<Ledger> onStale) {
    LOG.warn(
        "The log of {} went back to offset {}; its records from there on count as new",
        old.partition,
        offset);
    onStale.accept(old);
    Ledger ledger = new Ledger(old.partition, Checkpoint.at(offset), parts.instance(), topicTag);
    ledgers.put(old.partition, ledger);
    return ledger;
  }

  private void setPaused(TopicPartition partition, boolean pause) {
    if (pause && paused.add(partition)) {
      consumer.pause(List.of(partition));
    } else if (!pause && paused.remove(partition)) {
      consumer.resume(List.of(partition));
    }
  }
}
