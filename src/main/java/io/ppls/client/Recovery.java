package io.ppls.client;

import static java.util.Objects.requireNonNull;

import io.ppls.avro.JobMetrics;
import io.ppls.avro.Provenance;
import io.ppls.cluster.Checkpoint;
import io.ppls.cluster.Clients;
import io.ppls.cluster.DeadLetterHeaders;
import io.ppls.cluster.Futures;
import io.ppls.cluster.OffsetRange;
import io.ppls.cluster.Settings;
import io.ppls.cluster.TopicReader;
import io.ppls.cluster.Topics;
import io.ppls.error.UnavailableException;
import io.ppls.error.UsageException;
import io.ppls.wire.Codec;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;

/**
 * Publishes again the records that were lost by aborting a hanging transaction: those of jobs that
 * the offsets count as done, of which only an aborted copy exists. A second run adds nothing.
 */
public record Recovery(Settings settings) {
  private static final Duration TRANSACTION_WAIT = Duration.ofSeconds(30);

  /** Finds the job record that a published one is about. */
  private interface Origin {
    Receipt of(ConsumerRecord<byte[], byte[]> record);
  }

  /** Returns the keys of what it published, by topic. */
  public Map<String, List<String>> run() {

    try (Admin admin = new Clients(settings).admin();
        TopicReader committed = new TopicReader(settings);
        TopicReader all = TopicReader.uncommitted(settings);
        KafkaProducer<byte[], byte[]> producer = new Clients(settings).producer()) {
      IntFunction<Checkpoint> checkpoints =
          new Backlog(settings, admin, committed)
              .checkpoints()
              .orElseThrow(
                  () ->
                      new UsageException(
                          "The workers' group has no offsets. Give the workers' kafka.group.id."));
      Map<String, List<String>> published = new TreeMap<>();
      Map<String, Origin> origins =
          origins(new Topics(settings), new StoredResults(settings, admin, committed));
      for (Map.Entry<String, Origin> topic : origins.entrySet()) {
        Map<Receipt, ConsumerRecord<byte[], byte[]>> lost =
            onlyAborted(topic.getKey(), committed, all, topic.getValue());
        lost.keySet().removeIf(job -> !checkpoints.apply(job.partition()).isDone(job.offset()));
        lost.values().forEach(record -> Futures.get(producer.send(copyOf(record))));
        published.put(topic.getKey(), lost.keySet().stream().map(Receipt::jobId).toList());
      }
      return published;
    }
  }

  /** How to find the origin in each topic. Results come before the metrics that point to them. */
  private static Map<String, Origin> origins(Topics topics, StoredResults stored) {
    Map<String, Origin> origins = new LinkedHashMap<>();
    origins.put(
        topics.results(),
        record -> {
          Provenance from = requireNonNull(stored.decode(Codec.results(), record).getProvenance());
          return Receipt.of(record, from.getPartition(), from.getOffset());
        });
    origins.put(
        topics.metrics(),
        record -> {
          JobMetrics from = stored.decode(Codec.metrics(), record);
          return Receipt.of(record, from.getPartition(), from.getOffset());
        });
    origins.put(
        topics.deadLetters(),
        record -> {
          DeadLetters.Letter from = new DeadLetters.Letter(record);
          return Receipt.of(
              record,
              Integer.valueOf(from.header(DeadLetterHeaders.PARTITION)),
              Long.valueOf(from.header(DeadLetterHeaders.OFFSET)));
        });
    return origins;
  }

  private static Map<Receipt, ConsumerRecord<byte[], byte[]>> onlyAborted(
      String topic, TopicReader committed, TopicReader all, Origin origin) {
    List<OffsetRange> ranges = all.ranges(all.partitions(topic));
    Optional<TopicPartition> hanging =
        committed.awaitStable(
            ranges.stream().collect(Collectors.toMap(OffsetRange::partition, OffsetRange::to)),
            TRANSACTION_WAIT);
    if (hanging.isPresent()) {
      throw new UnavailableException(
          "A transaction still hangs on "
              + hanging.get()
              + ". Abort it first, as docs/guarantee.md says.");
    }
    Set<Receipt> visible = new HashSet<>();
    ranges.forEach(range -> committed.read(range, record -> visible.add(origin.of(record))));
    Map<Receipt, ConsumerRecord<byte[], byte[]>> lost = new LinkedHashMap<>();
    for (OffsetRange range : ranges) {
      all.read(
          range,
          record -> {
            Receipt job = origin.of(record);
            if (!visible.contains(job)) {
              lost.put(job, record);
            }
          });
    }
    return lost;
  }

  private static ProducerRecord<byte[], byte[]> copyOf(ConsumerRecord<byte[], byte[]> record) {
    return new ProducerRecord<>(
        record.topic(), record.partition(), record.key(), record.value(), record.headers());
  }
}
