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

/** Sends each job to the worker with the fewest unfinished jobs, by its emptiest partition. */
final class JobPartitioner implements AutoCloseable {
  private static final Duration REFRESH_PERIOD = Duration.ofSeconds(2);

  /** A partition and its unfinished jobs, including those sent to it since the last look. */
  private record PartitionLoad(int partition, AtomicLong jobs) {
    PartitionLoad(int partition, long jobs) {
      this(partition, new AtomicLong(Math.max(0, jobs)));
    }
  }

  private final Topics topics;
  private final TopicReader reader;
  private final Random random = new Random();

  /** The partitions of each worker. */
  private List<List<PartitionLoad>> loads = List.of();

  private long seenNanos = System.nanoTime() - REFRESH_PERIOD.toNanos();

  JobPartitioner(Settings settings) {
    this.topics = new Topics(settings);
    this.reader = new TopicReader(settings);
  }

  /** The partition for the next job, or null to let Kafka choose by the key. */
  synchronized @Nullable Integer next() {
    if (System.nanoTime() - seenNanos >= REFRESH_PERIOD.toNanos()) {
      try {
        loads = readLoads();
      } catch (RetriableException unavailable) {
        loads = List.of();
      }
      seenNanos = System.nanoTime();
    }
    if (loads.isEmpty()) {
      return null;
    }
    PartitionLoad chosen =
        smallest(
            smallest(loads, own -> own.stream().mapToLong(load -> load.jobs.get()).sum()),
            load -> load.jobs.get());
    chosen.jobs.incrementAndGet();
    return chosen.partition;
  }

  @Override
  public synchronized void close() {
    reader.close();
  }

  private List<List<PartitionLoad>> readLoads() {
    List<WorkerNote> workers = LiveWorkers.notes(reader, topics);
    Map<Integer, Long> ends =
        reader.ends(reader.partitions(topics.jobs())).entrySet().stream()
            .collect(Collectors.toMap(end -> end.getKey().partition(), Map.Entry::getValue));
    List<List<PartitionLoad>> known =
        workers.stream().map(worker -> loads(worker, ends)).filter(own -> !own.isEmpty()).toList();
    if (known.stream().mapToInt(List::size).sum() == ends.size()) {
      return known;
    }
    // While a partition has no worker, all take turns. The count of jobs sent says which is next.
    long sent = ends.values().stream().mapToLong(Long::longValue).sum();
    boolean even =
        ends.isEmpty() || Collections.max(ends.values()) - Collections.min(ends.values()) <= 1;
    List<List<PartitionLoad>> inTurn = new ArrayList<>();
    ends.forEach(
        (partition, end) -> {
          long jobs = even ? end : partition == sent % ends.size() ? 0 : 1;
          inTurn.add(List.of(new PartitionLoad(partition, jobs)));
        });
    return inTurn;
  }

  private static List<PartitionLoad> loads(WorkerNote worker, Map<Integer, Long> ends) {
    return worker.getPartitions().stream()
        .filter(own -> ends.containsKey(own.getPartition()))
        .map(
            own ->
                new PartitionLoad(
                    own.getPartition(), ends.getOrDefault(own.getPartition(), 0L) - own.getDone()))
        .toList();
  }

  /** Ties are broken at random, or senders that start together would all choose alike. */
  private <T> T smallest(List<T> candidates, ToLongFunction<T> size) {
    List<T> shuffled = new ArrayList<>(candidates);
    Collections.shuffle(shuffled, random);
    return Collections.min(shuffled, Comparator.comparingLong(size));
  }
}
