package io.ppls.client;

import static java.util.Objects.requireNonNullElse;

import io.ppls.cluster.Checkpoint;
import io.ppls.cluster.Clients;
import io.ppls.cluster.Futures;
import io.ppls.cluster.JobRecordId;
import io.ppls.cluster.OffsetRange;
import io.ppls.cluster.Settings;
import io.ppls.cluster.TopicReader;
import io.ppls.cluster.Topics;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListConsumerGroupOffsetsOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;

/** Finds the jobs that have no result yet, without reading the finished ones. */
record Backlog(Settings settings, Admin admin, TopicReader reader) {
  private static final int TIMEOUT_MILLIS = 10_000;

  /** Fewer finished records than this are quicker to read than to skip. */
  private static final int SMALL_GAP = 16;

  /**
   * An unfinished job.
   *
   * @param owner the worker process that last committed its partition
   * @param hidden whether it lies behind an open transaction, which may be its own and may abort
   */
  record Job(
      String id, JobRecordId recordId, Checkpoint.JobState state, String owner, boolean hidden) {
    Receipt receipt() {
      return new Receipt(id, recordId.partition(), recordId.offset());
    }
  }

  /** Every unfinished job, oldest first. There are none if the workers use another group. */
  List<Job> all() {
    return checkpoints().map(checkpoints -> find(id -> true, checkpoints)).orElse(List.of());
  }

  /**
   * The jobs with these ids that the offsets do not count as done, oldest first. If the workers use
   * another group, that is every job with such an id.
   */
  List<Job> withIds(Set<String> ids) {
    return find(ids::contains, checkpoints().orElse(partition -> Checkpoint.at(0)));
  }

  private List<Job> find(Predicate<String> ids, IntFunction<Checkpoint> checkpoints) {
    List<Job> jobs = new ArrayList<>();
    BiConsumer<ConsumerRecord<byte[], byte[]>, Boolean> add =
        (record, hidden) -> {
          String id = TopicReader.key(record);
          if (ids.test(id)) {
            Checkpoint at = checkpoints.apply(record.partition());
            if (!at.isDone(record.offset())) {
              jobs.add(
                  new Job(
                      id, JobRecordId.of(record), at.stateOf(record.offset()), at.owner(), hidden));
            }
          }
        };
    List<OffsetRange> ranges = reader.ranges(reader.partitions(new Topics(settings).jobs()));
    for (OffsetRange range : ranges) {
      for (OffsetRange part : unfinished(range, checkpoints.apply(range.partition().partition()))) {
        reader.read(part, record -> add.accept(record, false));
      }
    }
    new HiddenRecords(settings, admin).after(ranges, record -> add.accept(record, true));
    return jobs.stream().sorted(Comparator.comparingLong(job -> job.recordId.timestamp())).toList();
  }

  /**
   * The checkpoint of each partition. Returns empty if jobs have finished although this group has
   * no offsets, which means that the workers use another group.
   */
  Optional<IntFunction<Checkpoint>> checkpoints() {
    Topics topics = new Topics(settings);
    Map<TopicPartition, OffsetAndMetadata> committed =
        Futures.get(
            admin
                .listConsumerGroupOffsets(
                    new Clients(settings).group(),
                    new ListConsumerGroupOffsetsOptions().timeoutMs(TIMEOUT_MILLIS))
                .partitionsToOffsetAndMetadata());
    if (committed.isEmpty() && hasDoneJobs(topics)) {
      return Optional.empty();
    }
    String tag = topics.jobsTopicTag(admin).orElse("");
    return Optional.of(
        partition ->
            Checkpoint.of(committed.get(new TopicPartition(topics.jobs(), partition)), tag));
  }

  private boolean hasDoneJobs(Topics topics) {
    return reader.ends(reader.visiblePartitions(topics.metrics())).values().stream()
        .anyMatch(end -> end > 0);
  }

  private static List<OffsetRange> unfinished(OffsetRange all, Checkpoint checkpoint) {
    List<OffsetRange> parts = new ArrayList<>();
    long from = checkpoint.firstUnfinished();
    for (long offset : checkpoint.open().keySet()) {
      long following = requireNonNullElse(checkpoint.open().higherKey(offset), checkpoint.next());
      if (following - offset > SMALL_GAP) {
        parts.add(all.within(from, offset + 1));
        from = following;
      }
    }
    parts.add(all.within(from, all.to()));
    return parts;
  }
}
