package io.ppls.cluster;

import org.apache.kafka.common.TopicPartition;

/** The offsets of a partition from one up to another. */
public record OffsetRange(TopicPartition partition, long from, long to) {
  public long size() {
    return Math.max(0, to - from);
  }

  /** Its part between two offsets. */
  public OffsetRange within(long least, long end) {
    return new OffsetRange(partition, Math.max(from, least), Math.min(to, end));
  }
}
