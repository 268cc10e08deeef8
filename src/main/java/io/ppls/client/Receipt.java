package io.ppls.client;

import io.ppls.avro.FitResult;
import io.ppls.avro.Provenance;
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
        KeySearch.key(published),
        Objects.requireNonNullElse(partition, 0),
        Objects.requireNonNullElse(offset, Long.MAX_VALUE));
  }

  boolean isAnsweredBy(FitResult result) {
    Provenance origin = result.getProvenance();
    return origin != null
        && Objects.equals(origin.getPartition(), partition)
        && Objects.equals(origin.getOffset(), offset);
  }
}
