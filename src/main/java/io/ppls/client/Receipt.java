package io.ppls.client;

import io.ppls.avro.FitResult;
import io.ppls.avro.Provenance;
import java.util.Objects;

/** Where a job record is. Ids may be used again, so this is what tells its result from others. */
public record Receipt(String jobId, int partition, long offset) {
  boolean isAnsweredBy(FitResult result) {
    Provenance origin = result.getProvenance();
    return origin != null
        && Objects.equals(origin.getPartition(), partition)
        && Objects.equals(origin.getOffset(), offset);
  }
}
