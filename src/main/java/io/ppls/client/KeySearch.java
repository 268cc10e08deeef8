package io.ppls.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.ppls.cluster.OffsetRange;
import io.ppls.cluster.TopicReader;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.utils.Utils;

/** Finds the newest records of some keys in a topic that is partitioned by key. */
record KeySearch(TopicReader reader, List<OffsetRange> ranges) {
  private static final long FIRST_WINDOW = 64;

  /** The newest record of each key that has one. */
  Map<String, ConsumerRecord<byte[], byte[]>> newest(Set<String> keys) {
    Map<String, ConsumerRecord<byte[], byte[]>> found = new HashMap<>();
    for (OffsetRange range : ranges) {
      found.putAll(newestIn(range, keys, key -> isPartitionOf(range, key)));
    }
    // A key can be in another partition only if partitions were added to the topic.
    Set<String> missing =
        keys.stream().filter(key -> !found.containsKey(key)).collect(Collectors.toSet());
    for (OffsetRange range : ranges) {
      newestIn(range, missing, key -> !isPartitionOf(range, key))
          .forEach(
              (key, record) ->
                  found.merge(key, record, (a, b) -> a.timestamp() >= b.timestamp() ? a : b));
    }
    return found;
  }

  /** Whether Kafka's default partitioner sends this key to that partition. */
  boolean isPartitionOf(OffsetRange range, String key) {
    return range.partition().partition()
        == Utils.toPositive(Utils.murmur2(key.getBytes(UTF_8))) % ranges.size();
  }

  long size() {
    return ranges.stream().mapToLong(OffsetRange::size).sum();
  }

  static String key(ConsumerRecord<byte[], byte[]> record) {
    return record.key() == null ? "" : new String(record.key(), UTF_8);
  }

  /** Searches backwards in growing windows, since what is wanted is usually recent. */
  private Map<String, ConsumerRecord<byte[], byte[]>> newestIn(
      OffsetRange range, Set<String> candidates, Predicate<String> wanted) {
    Set<String> keys = candidates.stream().filter(wanted).collect(Collectors.toSet());
    Map<String, ConsumerRecord<byte[], byte[]>> found = new HashMap<>();
    for (long to = range.to(), window = FIRST_WINDOW;
        to > range.from() && found.size() < keys.size();
        to -= window, window *= 16) {
      reader.read(
          range.within(to - window, to),
          record -> {
            if (record.value() != null && keys.contains(key(record))) {
              found.merge(key(record), record, (a, b) -> a.offset() >= b.offset() ? a : b);
            }
          });
    }
    return found;
  }
}
