package io.ppls.client;

import io.ppls.avro.WorkerNote;
import io.ppls.cluster.Settings;
import io.ppls.cluster.TopicReader;
import io.ppls.cluster.Topics;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import org.apache.kafka.common.errors.RetriableException;
import org.jspecify.annotations.Nullable;

/** Chooses each job's partition: of the worker with the fewest unfinished jobs, the shortest. */
final class JobPartitioner implements AutoCloseable {
  private static final Duration FRESH = Duration.ofSeconds(2);

  /** A partition and its unfinished jobs, with those that have been sent to it since. */
  private record PartitionLoad(int partition, AtomicLong length) {}

  private final Topics topics;
  private final TopicReader reader;
  private final Random random = new Random();

  /** By worker. */
  private List<List<PartitionLoad>> lanes = List.of();

  private long seenNanos = System.nanoTime() - FRESH.toNanos();

  JobPartitioner(Settings settings) {
    this.topics = new Topics(settings);
    this.reader = new TopicReader(settings);
  }

  /** Null leaves it to the key. */
  synchronized @Nullable Integer next() {
    if (System.nanoTime() - seenNanos >= FRESH.toNanos()) {
      try {
        lanes = look();
      } catch (RetriableException away) {
        lanes = List.of();
      }
      seenNanos = System.nanoTime();
    }
    if (lanes.isEmpty()) {
      return null;
    }
    PartitionLoad chosen =
        least(
            least(lanes, own -> own.stream().mapToLong(lane -> lane.length.get()).sum()),
            lane -> lane.length.get());
    chosen.length.incrementAndGet();
    return chosen.partition;
  }

  @Override
  public synchronized void close() {
    reader.close();
  }

  private List<List<PartitionLoad>> look() {
    List<WorkerNote> workers = LiveWorkers.notes(reader, topics);
    Map<Integer, Long> ends =
        reader.ends(reader.partitions(topics.jobs())).entrySet().stream()
            .collect(Collectors.toMap(end -> end.getKey().partition(), Map.Entry::getValue));
    List<List<PartitionLoad>> known =
        workers.stream().map(worker -> lanes(worker, ends)).filter(own -> !own.isEmpty()).toList();
    if (known.stream().mapToInt(List::size).sum() == ends.size()) {
      return known;
    }
    // While partitions lack a worker, they take turns, and the count of all jobs says whose it is.
    long sent = ends.values().stream().mapToLong(Long::longValue).sum();
    boolean level =
        ends.isEmpty() || Collections.max(ends.values()) - Collections.min(ends.values()) <= 1;
    return ends.entrySet().stream()
        .map(
            end ->
                List.of(
                    new PartitionLoad(
                        end.getKey(),
                        new AtomicLong(
                            level ? end.getValue() : end.getKey() == sent % ends.size() ? 0 : 1))))
        .toList();
  }

  private static List<PartitionLoad> lanes(WorkerNote worker, Map<Integer, Long> ends) {
    return worker.getPartitions().stream()
        .filter(own -> ends.containsKey(own.getPartition()))
        .map(
            own ->
                new PartitionLoad(
                    own.getPartition(),
                    new AtomicLong(
                        Math.max(0, ends.getOrDefault(own.getPartition(), 0L) - own.getDone()))))
        .toList();
  }

  /** Ties are broken at random, or senders that start together would all choose alike. */
  private <T> T least(List<T> some, ToLongFunction<T> length) {
    List<T> shuffled = new ArrayList<>(some);
    Collections.shuffle(shuffled, random);
    return Collections.min(shuffled, Comparator.comparingLong(length));
  }
}
