package io.ppls.worker;

import static io.ppls.error.ErrorCode.MEMORY_LIMIT;

import io.ppls.cluster.Clients;
import io.ppls.error.JobException;
import io.ppls.error.Numbers;
import io.ppls.worker.scheduling.Clock;
import io.ppls.worker.scheduling.Ledger;
import io.ppls.worker.scheduling.Task;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;

/**
 * Finds a record that decompresses to more than the heap. Kafka's consumer inflates records as it
 * polls, so such a record would stop every worker before any attempt could be counted.
 */
final class UnreadableRecords {
  private static final Duration POLL = Duration.ofSeconds(2);

  private UnreadableRecords() {}

  /** Reads a partition's next record alone, and returns a stand-in if memory runs out again. */
  static Optional<Task> find(Clients clients, Ledger ledger, Clock clock) {
    TopicPartition partition = ledger.partition;
    long offset = ledger.nextToRead();
    try (KafkaConsumer<byte[], byte[]> probe = clients.reader(Map.of("max.poll.records", 1))) {
      probe.assign(List.of(partition));
      offset =
          Math.max(offset, probe.beginningOffsets(List.of(partition)).getOrDefault(partition, 0L));
      if (offset < probe.endOffsets(List.of(partition)).getOrDefault(partition, 0L)) {
        probe.seek(partition, offset);
        probe.poll(POLL);
      }
      return Optional.empty();
    } catch (OutOfMemoryError e) {
      ledger.read(offset);
      ConsumerRecord<byte[], byte[]> standIn =
          new ConsumerRecord<>(partition.topic(), partition.partition(), offset, null, null);
      return Optional.of(new Task(ledger, standIn, 0, clock));
    }
  }

  static JobException fault() {
    return new JobException(
        MEMORY_LIMIT,
        "The record decompresses to more than fits the worker's heap of %s. Send the data by uri.",
        Numbers.megabytes((double) Runtime.getRuntime().maxMemory()));
  }
}
