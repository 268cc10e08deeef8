package io.ppls.cluster;

import io.ppls.avro.JobCancel;
import io.ppls.avro.JobNote;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** Identifies a job record. The timestamp tells apart equal offsets of a recreated topic. */
public record JobRecordId(int partition, long offset, long timestamp) {
  public static JobRecordId of(ConsumerRecord<?, ?> record) {
    return new JobRecordId(record.partition(), record.offset(), record.timestamp());
  }

  public static JobRecordId of(JobNote job) {
    return new JobRecordId(job.getPartition(), job.getOffset(), job.getTimestamp());
  }

  public static JobRecordId of(JobCancel cancel) {
    return new JobRecordId(cancel.getPartition(), cancel.getOffset(), cancel.getTimestamp());
  }
}
