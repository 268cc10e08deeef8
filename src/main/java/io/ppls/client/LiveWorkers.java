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

/** Reads the latest notes of the workers that are alive. */
final class LiveWorkers {
  /** A worker that has written no note for this long is presumed dead. */
  private static final Duration TIMEOUT = Duration.ofSeconds(10);

  /** A hundred workers write this many notes within the timeout. */
  private static final int MAX_NOTES = 1000;

  private LiveWorkers() {}

  /** Each live worker's latest note, or none if this user may not read them. */
  static List<WorkerNote> notes(TopicReader reader, Topics topics) {
    Codec<WorkerNote> codec = Codec.notes();
    Map<String, ConsumerRecord<byte[], byte[]>> latest = new HashMap<>();
    try {
      for (OffsetRange range : reader.ranges(reader.visiblePartitions(topics.progress()))) {
        long from =
            reader
                .offsetAt(range.partition(), System.currentTimeMillis() - TIMEOUT.toMillis())
                .orElse(range.to());
        reader.read(
            range.within(Math.max(from, range.to() - MAX_NOTES), range.to()),
            record -> latest.put(TopicReader.key(record), record));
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
