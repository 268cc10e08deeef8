package io.ppls.client;

import io.ppls.cluster.OffsetRange;
import io.ppls.cluster.Offsets;
import io.ppls.cluster.Settings;
import io.ppls.cluster.TopicReader;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;

/**
 * Reads what lies behind an open transaction. A read_committed reader sees none of that yet, even
 * the records that are committed themselves. Some of the others may end up aborted.
 */
record HiddenRecords(Settings settings, Admin admin) {
  /** Visits the records that follow these ranges, which must end where committed reading does. */
  void after(List<OffsetRange> visible, Consumer<ConsumerRecord<byte[], byte[]>> visitor) {
    Map<TopicPartition, Long> ends =
        Offsets.ends(
            admin,
            visible.stream().map(OffsetRange::partition).toList(),
            IsolationLevel.READ_UNCOMMITTED);
    List<OffsetRange> hidden =
        visible.stream()
            .map(
                range ->
                    new OffsetRange(
                        range.partition(), range.to(), ends.getOrDefault(range.partition(), 0L)))
            .filter(range -> range.size() > 0)
            .toList();
    if (!hidden.isEmpty()) {
      try (TopicReader all = TopicReader.uncommitted(settings)) {
        hidden.forEach(range -> all.read(range, visitor));
      }
    }
  }
}
