package io.ppls.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndTimestamp;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.TimeoutException;

/** Reads committed records outside any consumer group. It is not thread-safe. */
public final class TopicReader implements AutoCloseable {
  private static final Duration POLL = Duration.ofMillis(200);

  private static final Duration RECHECK = Duration.ofMillis(20);

  private static final Duration TIMEOUT = Duration.ofSeconds(10);

  /** A read of records that are known to exist fails if none comes for this long. */
  private static final Duration STALL_TIMEOUT = Duration.ofSeconds(60);

  private final KafkaConsumer<byte[], byte[]> consumer;

  public TopicReader(Settings settings) {
    this(settings, Map.of());
  }

  public TopicReader(Settings settings, Map<String, Object> overrides) {
    Map<String, Object> config = new HashMap<>(overrides);
    // A new read must wait for the fetch that the last one left in flight.
    config.putIfAbsent("fetch.max.wait.ms", 1);
    this.consumer = new Clients(settings).reader(config);
  }

  /** A reader for {@link #follow}, which lets the broker hold a fetch until records come. */
  public static TopicReader following(Settings settings) {
    return new TopicReader(settings, Map.of("fetch.max.wait.ms", (int) RECHECK.toMillis()));
  }

  /** A reader that also sees the records of open and aborted transactions. */
  public static TopicReader uncommitted(Settings settings) {
    return new TopicReader(settings, Map.of("isolation.level", "read_uncommitted"));
  }

  /** The partitions in order, or none if the topic does not exist. */
  public List<TopicPartition> partitions(String topic) {
    return IntStream.range(0, consumer.partitionsFor(topic, TIMEOUT).size())
        .mapToObj(index -> new TopicPartition(topic, index))
        .toList();
  }

  /** Like {@link #partitions}, but also returns none if this user may not see the topic. */
  public List<TopicPartition> visiblePartitions(String topic) {
    try {
      return partitions(topic);
    } catch (AuthorizationException hidden) {
      return List.of();
    }
  }

  public Map<TopicPartition, Long> ends(List<TopicPartition> partitions) {
    return consumer.endOffsets(partitions, TIMEOUT);
  }

  /**
   * Waits up to {@code timeout} until this reader can read up to the given offsets.
   *
   * @return a partition on which an open transaction still prevents that, if there is one
   */
  public Optional<TopicPartition> awaitStable(Map<TopicPartition, Long> offsets, Duration timeout) {
    long start = System.nanoTime();
    while (true) {
      Optional<TopicPartition> heldUp =
          ends(List.copyOf(offsets.keySet())).entrySet().stream()
              .filter(end -> end.getValue() < offsets.getOrDefault(end.getKey(), 0L))
              .map(Map.Entry::getKey)
              .findFirst();
      if (heldUp.isEmpty() || System.nanoTime() - start >= timeout.toNanos()) {
        return heldUp;
      }
      LockSupport.parkNanos(RECHECK.toNanos());
    }
  }

  /** The offsets that each partition holds now, in the order given. */
  public List<OffsetRange> ranges(List<TopicPartition> partitions) {
    Map<TopicPartition, Long> starts = consumer.beginningOffsets(partitions, TIMEOUT);
    Map<TopicPartition, Long> ends = ends(partitions);
    return partitions.stream()
        .map(
            partition ->
                new OffsetRange(
                    partition,
                    starts.getOrDefault(partition, 0L),
                    ends.getOrDefault(partition, 0L)))
        .toList();
  }

  public void read(OffsetRange range, Consumer<ConsumerRecord<byte[], byte[]>> visitor) {
    find(
        range,
        record -> {
          visitor.accept(record);
          return false;
        });
  }

  /** The first record in the range that is wanted. */
  public Optional<ConsumerRecord<byte[], byte[]>> find(
      OffsetRange range, Predicate<ConsumerRecord<byte[], byte[]>> wanted) {
    follow(Map.of(range.partition(), range.from()));
    long lastNanos = System.nanoTime();
    while (range.size() > 0 && consumer.position(range.partition(), TIMEOUT) < range.to()) {
      for (ConsumerRecord<byte[], byte[]> record : consumer.poll(RECHECK)) {
        lastNanos = System.nanoTime();
        if (record.offset() < range.to() && wanted.test(record)) {
          return Optional.of(record);
        }
      }
      if (System.nanoTime() - lastNanos > STALL_TIMEOUT.toNanos()) {
        throw new TimeoutException("Reading " + range.partition() + " has stalled");
      }
    }
    return Optional.empty();
  }

  /** The first offset whose timestamp is at least this, if there is one. */
  public Optional<Long> offsetAt(TopicPartition partition, long millis) {
    return Optional.ofNullable(
            consumer
                .offsetsForTimes(Map.of(partition, Math.max(0, millis)), TIMEOUT)
                .get(partition))
        .map(OffsetAndTimestamp::offset);
  }

  /** The timestamp of the first record in each partition that has one, by its number. */
  public Map<Integer, Long> firstTimestamps(List<TopicPartition> partitions) {
    Map<Integer, Long> timestamps = new HashMap<>();
    consumer
        .offsetsForTimes(
            partitions.stream().collect(Collectors.toMap(partition -> partition, unused -> 0L)),
            TIMEOUT)
        .forEach(
            (partition, first) -> {
              if (first != null) {
                timestamps.put(partition.partition(), first.timestamp());
              }
            });
    return timestamps;
  }

  /** Makes {@link #poll} go on from these offsets. */
  public void follow(Map<TopicPartition, Long> offsets) {
    consumer.assign(offsets.keySet());
    offsets.forEach(consumer::seek);
  }

  public ConsumerRecords<byte[], byte[]> poll() {
    return consumer.poll(POLL);
  }

  @Override
  public void close() {
    consumer.close(CloseOptions.timeout(Duration.ZERO));
  }

  /** A record's key as text, which is empty if it has none. */
  public static String key(ConsumerRecord<byte[], byte[]> record) {
    return record.key() == null ? "" : new String(record.key(), UTF_8);
  }
}
