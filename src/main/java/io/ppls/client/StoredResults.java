package io.ppls.client;

import io.ppls.avro.FitResult;
import io.ppls.avro.JobMetrics;
import io.ppls.avro.Status;
import io.ppls.client.JobTracker.JobStatus;
import io.ppls.cluster.OffsetRange;
import io.ppls.cluster.Offsets;
import io.ppls.cluster.Settings;
import io.ppls.cluster.TopicReader;
import io.ppls.cluster.Topics;
import io.ppls.pool.Supervisor;
import io.ppls.wire.Codec;
import io.ppls.wire.SchemaRegistry;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Finds published results. The small records of the metrics topic serve as their index. */
record StoredResults(
    Topics topics, Admin admin, TopicReader reader, @Nullable SchemaRegistry registry) {
  /** A result and its metrics are written within this time of each other. */
  private static final Duration MAX_TIME_APART = Duration.ofMinutes(1);

  StoredResults(Settings settings, Admin admin, TopicReader reader) {
    this(new Topics(settings), admin, reader, settings.registry());
  }

  /** Waits up to {@code timeout} until everything written so far is committed or aborted. */
  void awaitOpenTransactions(Duration timeout) {
    List<TopicPartition> outputs = Stream.concat(results().stream(), metrics().stream()).toList();
    reader.awaitStable(Offsets.ends(admin, outputs, IsolationLevel.READ_UNCOMMITTED), timeout);
  }

  /** How the newest job of each id ended. An id without a result is left out. */
  Map<String, JobStatus> finishedJobs(Set<String> ids) {
    KeySearch results = new KeySearch(reader, reader.ranges(results()));
    KeySearch index = new KeySearch(reader, reader.ranges(metrics()));
    Map<String, JobStatus> found = new HashMap<>();
    for (ConsumerRecord<byte[], byte[]> record : index.newest(ids).values()) {
      String id = KeySearch.key(record);
      JobMetrics job = decode(Codec.metrics(), record);
      found.put(id, finished(id, job.getStatus(), job.getWorker()));
    }
    if (!covers(index, results)) {
      Set<String> missing =
          ids.stream().filter(id -> !found.containsKey(id)).collect(Collectors.toSet());
      for (ConsumerRecord<byte[], byte[]> record : results.newest(missing).values()) {
        String id = KeySearch.key(record);
        found.put(id, finished(id, decode(Codec.results(), record).getStatus(), null));
      }
    }
    return found;
  }

  Optional<FitResult> newest(String id) {
    KeySearch results = new KeySearch(reader, reader.ranges(results()));
    KeySearch index = new KeySearch(reader, reader.ranges(metrics()));
    ConsumerRecord<byte[], byte[]> entry = index.newest(Set.of(id)).get(id);
    if (entry == null && covers(index, results)) {
      return Optional.empty();
    }
    return Optional.ofNullable(entry)
        .flatMap(found -> resultFor(found, id, results))
        .or(() -> Optional.ofNullable(results.newest(Set.of(id)).get(id)))
        .map(record -> decode(Codec.results(), record));
  }

  <T extends SpecificRecord> T decode(Codec<T> codec, ConsumerRecord<byte[], byte[]> record) {
    return codec.decode(record.value(), registry, Long.MAX_VALUE, Supervisor.withWholeHeap());
  }

  private static JobStatus finished(String id, Status status, @Nullable String worker) {
    return new JobStatus(id, JobTracker.State.valueOf(status.name()), 1, worker);
  }

  private List<TopicPartition> results() {
    return reader.partitions(topics.results());
  }

  /** Returns no partitions for a user who may read only results. */
  private List<TopicPartition> metrics() {
    return reader.visiblePartitions(topics.metrics());
  }

  /** This is false if metrics expire before results. Then only the results can tell. */
  private static boolean covers(KeySearch index, KeySearch results) {
    return index.size() >= 0.99 * results.size();
  }

  private Optional<ConsumerRecord<byte[], byte[]>> resultFor(
      ConsumerRecord<byte[], byte[]> entry, String id, KeySearch results) {
    JobMetrics job = decode(Codec.metrics(), entry);
    Receipt receipt = Receipt.of(entry, job.getPartition(), job.getOffset());
    long earliest = Math.min(job.getFinishedAtMillis(), entry.timestamp() - 1000);
    for (OffsetRange range :
        results.ranges().stream()
            .sorted(Comparator.comparing(range -> !results.isPartitionOf(range, id)))
            .toList()) {
      OffsetRange near =
          range.within(
              reader.offsetAt(range.partition(), earliest).orElse(range.to()),
              reader
                  .offsetAt(range.partition(), entry.timestamp() + MAX_TIME_APART.toMillis())
                  .orElse(range.to()));
      Optional<ConsumerRecord<byte[], byte[]>> found =
          reader.find(
              near,
              record ->
                  KeySearch.key(record).equals(id)
                      && record.value() != null
                      && receipt.isAnsweredBy(decode(Codec.results(), record)));
      if (found.isPresent()) {
        return found;
      }
    }
    return Optional.empty();
  }
}
