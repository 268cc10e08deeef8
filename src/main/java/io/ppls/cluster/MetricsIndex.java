package io.ppls.cluster;

import io.ppls.avro.MetricsBlock;
import io.ppls.wire.Codec;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthorizationException;

/**
 * The blocks of the metrics topic that the index topic describes. The index only saves reading: a
 * block that it lacks is searched record by record.
 */
public final class MetricsIndex {
  /** A block begins at a multiple of this many offsets. */
  public static final int BLOCK = 2048;

  /** The blocks of each partition, by the offset at which they end. */
  private final Map<Integer, NavigableMap<Long, MetricsBlock>> blocks = new HashMap<>();

  /** The index of these partitions, which is empty if this user may not read it. */
  public static MetricsIndex read(TopicReader reader, Topics topics, List<OffsetRange> metrics) {
    MetricsIndex index = new MetricsIndex();
    if (metrics.stream().allMatch(range -> range.to() < BLOCK)) {
      return index;
    }
    Map<Integer, Long> firstMillis =
        reader.firstTimestamps(metrics.stream().map(OffsetRange::partition).toList());
    Codec<MetricsBlock> codec = Codec.blocks();
    try {
      for (OffsetRange range : reader.ranges(reader.visiblePartitions(topics.index()))) {
        reader.read(
            range,
            record ->
                codec
                    .decodeIfKnown(record.value())
                    .filter(
                        block ->
                            block.getWrittenMillis()
                                >= firstMillis.getOrDefault(block.getPartition(), Long.MAX_VALUE))
                    .ifPresent(index::add));
      }
    } catch (AuthorizationException hidden) {
      return new MetricsIndex();
    }
    return index;
  }

  /** The last block of a partition that ends at or before an offset. */
  public Optional<MetricsBlock> before(TopicPartition partition, long offset) {
    return Optional.ofNullable(blocks.get(partition.partition()))
        .map(own -> own.floorEntry(offset))
        .map(Map.Entry::getValue);
  }

  public boolean has(OffsetRange block) {
    return before(block.partition(), block.to())
        .filter(found -> found.getEnd() == block.to())
        .isPresent();
  }

  public void add(MetricsBlock block) {
    blocks
        .computeIfAbsent(block.getPartition(), unused -> new TreeMap<>())
        .put(block.getEnd(), block);
  }
}
