package io.ppls.client;

import io.ppls.avro.FitResult;
import io.ppls.cluster.Clients;
import io.ppls.cluster.Settings;
import io.ppls.cluster.TopicReader;
import io.ppls.cluster.Topics;
import io.ppls.pool.Supervisor;
import io.ppls.wire.Codec;
import io.ppls.wire.SchemaRegistry;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthorizationException;

/** Finds results by job id. It is not thread-safe. */
public final class ResultFinder implements AutoCloseable {
  /**
   * The least wait for open transactions. A dead worker's can hide a result for longer, which only
   * a caller with a longer timeout waits out.
   */
  private static final Duration MIN_TRANSACTION_WAIT = Duration.ofSeconds(2);

  private static final Duration MAX_TRANSACTION_WAIT = Duration.ofMinutes(1);
  private static final Duration RECHECK = Duration.ofSeconds(5);

  private final Codec<FitResult> codec = Codec.results();
  private final Settings settings;
  private final TopicReader reader;

  public ResultFinder(Settings settings) {
    this.settings = settings;
    this.reader = new TopicReader(settings);
  }

  /** The results topic's end offsets. The result of a job that is sent later lies beyond them. */
  public Map<TopicPartition, Long> mark() {
    return reader.ends(partitions());
  }

  /** Waits for the result of the very record that a receipt is for. */
  public Optional<FitResult> await(
      Receipt receipt, Map<TopicPartition, Long> mark, Duration timeout) {
    return first(receipt.jobId(), receipt::isAnsweredBy, mark, within(timeout));
  }

  /** Passes on each receipt's result as it comes, and returns whether all came in time. */
  public boolean awaitAll(
      List<Receipt> receipts,
      Map<TopicPartition, Long> mark,
      Duration timeout,
      Consumer<FitResult> sink) {
    Set<String> ids = receipts.stream().map(Receipt::jobId).collect(Collectors.toSet());
    Set<Receipt> open = new HashSet<>(receipts);
    BooleanSupplier inTime = within(timeout);
    follow(
        ids,
        mark,
        () -> !open.isEmpty() && inTime.getAsBoolean(),
        result -> {
          if (open.removeIf(receipt -> receipt.isAnsweredBy(result))) {
            sink.accept(result);
          }
        });
    return open.isEmpty();
  }

  /**
   * The newest result under an id. With a timeout it waits for a job of that id that is unfinished,
   * or else for the first result if there is none.
   */
  public Optional<FitResult> newest(String jobId, Duration timeout) {
    BooleanSupplier inTime = within(timeout);
    Map<TopicPartition, Long> mark = mark();
    Admin admin = new Clients(settings).admin();
    try {
      Backlog backlog = new Backlog(settings, admin, reader);
      Receipt pending = timeout.isZero() ? null : pending(backlog, jobId).orElse(null);
      // A result can be visible a moment before its offset, and so lie before the mark.
      while (pending != null && !backlog.isDone(pending)) {
        BooleanSupplier beforeRecheck = within(RECHECK);
        Optional<FitResult> result =
            first(
                jobId,
                pending::isAnsweredBy,
                mark,
                () -> beforeRecheck.getAsBoolean() && inTime.getAsBoolean());
        if (result.isPresent() || !inTime.getAsBoolean()) {
          return result;
        }
        mark = mark();
      }
      StoredResults results = new StoredResults(settings, admin, reader);
      Duration capped = Collections.min(List.of(timeout, MAX_TRANSACTION_WAIT));
      results.awaitOpenTransactions(Collections.max(List.of(MIN_TRANSACTION_WAIT, capped)));
      Optional<FitResult> stored = results.newest(jobId);
      return stored.isPresent() ? stored : first(jobId, result -> true, mark, inTime);
    } finally {
      admin.close(Duration.ZERO);
    }
  }

  @Override
  public void close() {
    reader.close();
  }

  /** The newest unfinished job with this id. A user who may read only results sees none. */
  private static Optional<Receipt> pending(Backlog backlog, String jobId) {
    try {
      return backlog.find(jobId::equals).stream()
          .reduce((older, newer) -> newer)
          .map(Backlog.Job::receipt);
    } catch (AuthorizationException hidden) {
      return Optional.empty();
    }
  }

  private Optional<FitResult> first(
      String jobId,
      Predicate<FitResult> wanted,
      Map<TopicPartition, Long> mark,
      BooleanSupplier keepWaiting) {
    List<FitResult> found = new ArrayList<>();
    follow(
        Set.of(jobId),
        mark,
        () -> found.isEmpty() && keepWaiting.getAsBoolean(),
        result -> Optional.of(result).filter(wanted).ifPresent(found::add));
    return found.stream().findFirst();
  }

  private void follow(
      Set<String> ids,
      Map<TopicPartition, Long> mark,
      BooleanSupplier keepWaiting,
      Consumer<FitResult> sink) {
    List<TopicPartition> partitions = List.copyOf(mark.keySet());
    while (partitions.isEmpty() && keepWaiting.getAsBoolean()) {
      LockSupport.parkNanos(Duration.ofMillis(200).toNanos());
      partitions = partitions();
    }
    Map<TopicPartition, Long> starts = new HashMap<>(mark);
    partitions.forEach(partition -> starts.putIfAbsent(partition, 0L));
    reader.follow(starts);
    SchemaRegistry registry = settings.registry();
    while (keepWaiting.getAsBoolean()) {
      for (ConsumerRecord<byte[], byte[]> record : reader.poll()) {
        if (ids.contains(KeySearch.key(record))) {
          sink.accept(
              codec.decode(record.value(), registry, Long.MAX_VALUE, Supervisor.withWholeHeap()));
        }
      }
    }
  }

  private List<TopicPartition> partitions() {
    return reader.partitions(new Topics(settings).results());
  }

  private static BooleanSupplier within(Duration timeout) {
    long start = System.nanoTime();
    return () -> Duration.ofNanos(System.nanoTime() - start).compareTo(timeout) < 0;
  }
}
