package io.ppls.client;

import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.Failure;
import io.ppls.avro.FitResult;
import io.ppls.avro.JobMetrics;
import io.ppls.avro.Provenance;
import io.ppls.avro.Status;
import io.ppls.avro.Timings;
import io.ppls.client.JobTracker.JobStatus;
import io.ppls.client.JobTracker.State;
import io.ppls.cluster.ResultHeaders;
import io.ppls.cluster.TopicReader;
import java.util.OptionalLong;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/**
 * What a published record tells about its job.
 *
 * @param sentMillis the timestamp of the job's record, which is an estimate unless {@code exact}
 * @param earliestMillis the job's result is not older than this
 * @param publishedMillis the timestamp of the record that tells this
 */
record FinishedJob(
    Receipt receipt,
    long sentMillis,
    boolean exact,
    long earliestMillis,
    long publishedMillis,
    JobStatus status) {
  /** A result is written just before its metrics. */
  private static final long HEAD_START_MILLIS = 1000;

  static FinishedJob of(ConsumerRecord<byte[], byte[]> record, JobMetrics job) {
    double took = job.getQueueMillis() + job.getReadMillis() + job.getFitMillis();
    return of(
        record,
        Receipt.of(record, job.getPartition(), job.getOffset()),
        job.getFinishedAtMillis(),
        took,
        status(record, job.getStatus(), job.getWorker(), job.getErrorCode()));
  }

  static FinishedJob of(ConsumerRecord<byte[], byte[]> record, FitResult result) {
    Timings timings = requireNonNullElse(result.getTimings(), new Timings(0.0, 0.0, 0.0));
    Provenance origin = result.getProvenance();
    Failure error = result.getError();
    return of(
        record,
        Receipt.of(
            record,
            origin == null ? null : origin.getPartition(),
            origin == null ? null : origin.getOffset()),
        record.timestamp(),
        timings.getQueueMillis() + timings.getReadMillis() + timings.getFitMillis(),
        status(record, result.getStatus(), null, error == null ? null : error.getCode()));
  }

  private static FinishedJob of(
      ConsumerRecord<byte[], byte[]> record,
      Receipt receipt,
      long finishedMillis,
      double tookMillis,
      JobStatus status) {
    OptionalLong sent = ResultHeaders.sentMillis(record);
    return new FinishedJob(
        receipt,
        sent.orElse(finishedMillis - (long) tookMillis),
        sent.isPresent(),
        Math.min(finishedMillis, record.timestamp() - HEAD_START_MILLIS),
        record.timestamp(),
        status);
  }

  /** Of two jobs with one id, the one that was sent later. */
  FinishedJob later(FinishedJob other) {
    return receipt.follows(sentMillis, other.receipt, other.sentMillis) ? this : other;
  }

  private static JobStatus status(
      ConsumerRecord<byte[], byte[]> record,
      Status status,
      @Nullable String worker,
      @Nullable String code) {
    return new JobStatus(TopicReader.key(record), State.valueOf(status.name()), 1, worker, code);
  }
}
