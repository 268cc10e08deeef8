package io.ppls.cluster;

import org.apache.kafka.common.TopicPartition;

/** The offsets of a partition, {@code from} inclusive and {@code to} exclusive. */
public record OffsetRange(TopicPartition partition, long from, long to) {
  public long size() {
    return Math.max(0, to - from);
  }

  /** The intersection with another range of offsets. */
  public OffsetRange within(long start, long end) {
    return new OffsetRange(partition, Math.max(from, start), Math.min(to, end));
  }
}
