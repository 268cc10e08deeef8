package io.ppls.client;

import io.ppls.avro.FitResult;
import io.ppls.avro.Provenance;
import io.ppls.cluster.TopicReader;
import java.util.Objects;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** Where a job record was stored. Ids may be reused, so only this identifies a job's result. */
public record Receipt(String jobId, int partition, long offset) {
  /** The job that a published record is about. An unknown origin matches no job that was sent. */
  static Receipt of(
      ConsumerRecord<byte[], byte[]> published,
      @Nullable Integer partition,
      @Nullable Long offset) {
    return new Receipt(
        TopicReader.key(published),
        Objects.requireNonNullElse(partition, 0),
        Objects.requireNonNullElse(offset, Long.MAX_VALUE));
  }

  /**
   * The order of sending: by the records' timestamps, and within a millisecond by their offsets.
   */
  boolean follows(long millis, Receipt other, long otherMillis) {
    if (millis != otherMillis) {
      return millis > otherMillis;
    }
    return partition != other.partition ? partition > other.partition : offset > other.offset;
  }

  boolean isAnsweredBy(FitResult result) {
    Provenance origin = result.getProvenance();
    return origin != null
        && Objects.equals(origin.getPartition(), partition)
        && Objects.equals(origin.getOffset(), offset);
  }
}
