package io.ppls.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.ppls.avro.MetricsBlock;
import io.ppls.cluster.IdFilter;
import io.ppls.cluster.MetricsIndex;
import io.ppls.cluster.OffsetRange;
import io.ppls.cluster.TopicReader;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.utils.Utils;

/** Finds the job sent last under each id, among those that the results or the metrics tell of. */
record IdSearch(
    TopicReader reader,
    List<OffsetRange> ranges,
    MetricsIndex index,
    long firstWindow,
    Function<ConsumerRecord<byte[], byte[]>, FinishedJob> decoder) {
  /** A job can seem to be published this long before it was sent, because clocks differ. */
  private static final Duration CLOCK_ALLOWANCE = Duration.ofMinutes(1);

  /** An id without a record is left out. */
  Map<String, FinishedJob> lastSent(Set<String> ids) {
    Map<String, FinishedJob> found = new HashMap<>();
    for (OffsetRange range : ranges) {
      search(range, ids.stream().filter(id -> isHomeOf(range, id)), found);
    }
    // An id can be in another partition only if partitions were added to the topic.
    List<String> missing = ids.stream().filter(id -> !found.containsKey(id)).toList();
    for (OffsetRange range : ranges) {
      search(range, missing.stream().filter(id -> !isHomeOf(range, id)), found);
    }
    return found;
  }

  /** Whether Kafka's default partitioner sends this id to that partition. */
  boolean isHomeOf(OffsetRange range, String id) {
    return range.partition().partition()
        == Utils.toPositive(Utils.murmur2(id.getBytes(UTF_8))) % ranges.size();
  }

  /**
   * Searches backwards, since what is wanted is usually recent. A job that was sent later than one
   * already found may have been published before it, but not before that one was sent.
   */
  private void search(OffsetRange range, Stream<String> ids, Map<String, FinishedJob> found) {
    Map<String, IdFilter.Probe> open = new HashMap<>();
    ids.forEach(id -> open.put(id, new IdFilter.Probe(id)));
    long window = firstWindow;
    for (long to = range.to(); to > range.from() && !open.isEmpty(); ) {
      MetricsBlock block = index.before(range.partition(), to).orElse(null);
      long from;
      if (block != null && block.getEnd() == to) {
        from = block.getStart();
        if (open.values().stream().anyMatch(probe -> probe.mayBeIn(block.getFilter()))) {
          read(range.within(from, to), open.keySet(), found);
        }
      } else {
        from = Math.max(to - window, block == null ? range.from() : block.getEnd());
        window = Math.min(16 * window, range.size());
        read(range.within(from, to), open.keySet(), found);
      }
      to = from;
    }
  }

  /** Removes the ids from {@code open} that no earlier record can change. */
  private void read(OffsetRange part, Set<String> open, Map<String, FinishedJob> found) {
    LongSummaryStatistics timestamps = new LongSummaryStatistics();
    reader.read(
        part,
        record -> {
          timestamps.accept(record.timestamp());
          if (record.value() != null && open.contains(TopicReader.key(record))) {
            found.merge(TopicReader.key(record), decoder.apply(record), FinishedJob::later);
          }
        });
    open.removeIf(
        id -> {
          FinishedJob job = found.get(id);
          return job != null
              && timestamps.getMin()
                  < Math.min(job.sentMillis(), job.publishedMillis()) - CLOCK_ALLOWANCE.toMillis();
        });
  }
}
