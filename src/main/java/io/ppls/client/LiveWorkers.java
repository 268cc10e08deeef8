package io.ppls.client;

import io.ppls.avro.Phase;
import io.ppls.avro.WorkerNote;
import io.ppls.cluster.OffsetRange;
import io.ppls.cluster.TopicReader;
import io.ppls.cluster.Topics;
import io.ppls.wire.Codec;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.errors.AuthorizationException;

/** What the workers last said of themselves. */
final class LiveWorkers {
  private static final Duration SILENCE = Duration.ofSeconds(10);

  /** Enough for the notes of a hundred workers in one silence. */
  private static final int MOST_NOTES = 1000;

  private LiveWorkers() {}

  /** Each live worker's latest note; none if this user cannot read any. */
  static List<WorkerNote> notes(TopicReader reader, Topics topics) {
    Codec<WorkerNote> codec = Codec.notes();
    Map<String, ConsumerRecord<byte[], byte[]>> latest = new HashMap<>();
    try {
      for (OffsetRange range : reader.ranges(reader.visiblePartitions(topics.progress()))) {
        long from =
            reader
                .offsetAt(range.partition(), System.currentTimeMillis() - SILENCE.toMillis())
                .orElse(range.to());
        reader.read(
            range.within(Math.max(from, range.to() - MOST_NOTES), range.to()),
            record -> latest.put(KeySearch.key(record), record));
      }
    } catch (AuthorizationException hidden) {
      return List.of();
    }
    return latest.values().stream()
        .flatMap(record -> codec.decodeIfKnown(record.value()).stream())
        .filter(note -> note.getPhase() != Phase.STOPPED)
        .toList();
  }
}
