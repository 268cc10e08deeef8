package io.ppls.client;

import io.ppls.avro.FitResult;
import io.ppls.cluster.MetricsIndex;
import io.ppls.cluster.OffsetRange;
import io.ppls.cluster.ResultHeaders;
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
import org.jspecify.annotations.Nullable;

/** Finds published results. The small records of the metrics topic say which exist, and where. */
record StoredResults(
    Topics topics, HiddenRecords hidden, TopicReader reader, @Nullable SchemaRegistry registry) {
  /** A result and its metrics are written within this time of each other. */
  private static final Duration MAX_TIME_APART = Duration.ofMinutes(1);

  /** Results are large, so a search of them begins with few. */
  private static final int FIRST_RESULTS = 64;

  /** The last job of each id that a reader can see, and the last that a transaction hides. */
  record Published(Map<String, FinishedJob> visible, Map<String, FinishedJob> hidden) {}

  StoredResults(Settings settings, Admin admin, TopicReader reader) {
    this(new Topics(settings), new HiddenRecords(settings, admin), reader, settings.registry());
  }

  Published lastSent(Set<String> ids) {
    IdSearch results = searchOfResults();
    // A user who may read only results sees no metrics.
    List<OffsetRange> metrics = reader.ranges(reader.visiblePartitions(topics.metrics()));
    Map<String, FinishedJob> behind = new HashMap<>();
    hidden.after(
        Stream.concat(results.ranges().stream(), metrics.stream()).toList(),
        record -> {
          if (record.value() != null && ids.contains(TopicReader.key(record))) {
            behind.merge(TopicReader.key(record), jobOf(record), FinishedJob::later);
          }
        });
    MetricsIndex index = MetricsIndex.read(reader, topics, metrics);
    Map<String, FinishedJob> visible =
        new IdSearch(reader, metrics, index, MetricsIndex.BLOCK, this::jobOf).lastSent(ids);
    // If metrics expire before results, only the results can tell of the older jobs.
    if (size(metrics) < 0.99 * size(results.ranges())) {
      visible.putAll(
          results.lastSent(
              ids.stream().filter(id -> !visible.containsKey(id)).collect(Collectors.toSet())));
    }
    return new Published(visible, behind);
  }

  /** Empty if retention has removed the result, or if a transaction hides it. */
  Optional<FitResult> resultOf(FinishedJob job) {
    IdSearch results = searchOfResults();
    String id = job.receipt().jobId();
    return results.ranges().stream()
        .sorted(Comparator.comparing(range -> !results.isHomeOf(range, id)))
        .map(range -> near(job, range))
        .flatMap(Optional::stream)
        .findFirst();
  }

  /** Searches the results themselves for the last job of an id whose result can be read. */
  Optional<FitResult> lastVisible(String id) {
    return Optional.ofNullable(searchOfResults().lastSent(Set.of(id)).get(id))
        .flatMap(this::resultOf);
  }

  <T extends SpecificRecord> T decode(Codec<T> codec, ConsumerRecord<byte[], byte[]> record) {
    return codec.decode(record.value(), registry, Long.MAX_VALUE, Supervisor.withWholeHeap());
  }

  private IdSearch searchOfResults() {
    List<OffsetRange> ranges = reader.ranges(reader.partitions(topics.results()));
    return new IdSearch(reader, ranges, new MetricsIndex(), FIRST_RESULTS, this::jobOf);
  }

  private FinishedJob jobOf(ConsumerRecord<byte[], byte[]> record) {
    return record.topic().equals(topics.metrics())
        ? FinishedJob.of(record, decode(Codec.metrics(), record))
        : FinishedJob.of(record, decode(Codec.results(), record));
  }

  private Optional<FitResult> near(FinishedJob job, OffsetRange range) {
    long latest = job.publishedMillis() + MAX_TIME_APART.toMillis();
    OffsetRange near =
        range.within(
            reader.offsetAt(range.partition(), job.earliestMillis()).orElse(range.to()),
            reader.offsetAt(range.partition(), latest).orElse(range.to()));
    return reader
        .find(near, record -> answers(record, job))
        .map(record -> decode(Codec.results(), record));
  }

  private boolean answers(ConsumerRecord<byte[], byte[]> record, FinishedJob job) {
    return TopicReader.key(record).equals(job.receipt().jobId())
        && record.value() != null
        && ResultHeaders.sentMillis(record).orElse(job.sentMillis()) == job.sentMillis()
        && job.receipt().isAnsweredBy(decode(Codec.results(), record));
  }

  private static long size(List<OffsetRange> ranges) {
    return ranges.stream().mapToLong(OffsetRange::size).sum();
  }
}
