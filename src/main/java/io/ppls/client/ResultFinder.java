package io.ppls.client;

import static io.ppls.error.Names.quote;

import io.ppls.avro.FitResult;
import io.ppls.cluster.Clients;
import io.ppls.cluster.Settings;
import io.ppls.cluster.TopicReader;
import io.ppls.cluster.Topics;
import io.ppls.error.UnavailableException;
import io.ppls.pool.Supervisor;
import io.ppls.wire.Codec;
import io.ppls.wire.SchemaRegistry;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;
import org.jspecify.annotations.Nullable;

/** Finds results by job id, and waits for them. It is not thread-safe. */
public final class ResultFinder implements AutoCloseable {
  private static final Duration RECHECK = Duration.ofMillis(200);

  private final Settings settings;
  private final TopicReader reader;
  private @Nullable Backlog backlog;

  public ResultFinder(Settings settings) {
    this.settings = settings;
    this.reader = TopicReader.following(settings);
  }

  /** The results topic's end offsets. The result of a job that is unfinished lies beyond them. */
  public Map<TopicPartition, Long> mark() {
    return reader.ends(partitions());
  }

  /** Waits for one job's own result. The mark must have been taken before the ticket. */
  public Optional<FitResult> await(Ticket job, Map<TopicPartition, Long> mark, Duration timeout) {
    return await(job, mark, Wait.of(timeout));
  }

  /** Passes on each job's result as it comes, and returns whether all came in time. */
  public boolean awaitAll(
      List<Ticket> jobs,
      Map<TopicPartition, Long> mark,
      Duration timeout,
      Consumer<FitResult> sink) {
    return awaitAll(jobs, mark, Wait.of(timeout), sink);
  }

  /**
   * The result of the last job sent under an id, or else, with a warning, of the last that has one.
   */
  public Optional<FitResult> newest(String jobId, Consumer<String> warn) {
    Optional<LastJob> last = lastJobs().of(jobId);
    if (last.isEmpty()) {
      return Optional.empty();
    }
    StoredResults stored = lastJobs().stored();
    Optional<FinishedJob> finished =
        last.get() instanceof LastJob.Finished own
            ? Optional.of(own.job())
            : Optional.ofNullable(stored.lastSent(Set.of(jobId)).visible().get(jobId));
    Optional<FitResult> result =
        finished.flatMap(job -> stored.resultOf(job).or(() -> stored.lastVisible(jobId)));
    if (result.isPresent() && !last.get().receipt().isAnsweredBy(result.get())) {
      warn.accept(
          "This is the result of an earlier job. The last one sent as "
              + quote(jobId)
              + " has none yet.");
    }
    return result;
  }

  /** Waits for the result of the last job sent under an id, or for a job if there is none yet. */
  public Optional<FitResult> awaitLast(String jobId, Duration timeout) {
    Wait wait = Wait.of(timeout);
    Map<TopicPartition, Long> mark = mark();
    do {
      LastJob last;
      try {
        last = lastJobs().of(jobId).orElse(null);
      } catch (RetriableException restarting) {
        LockSupport.parkNanos(RECHECK.toNanos());
        continue;
      }
      if (last == null) {
        AtomicBoolean came = new AtomicBoolean();
        follow(Set.of(jobId), mark, () -> came.get() || wait.isOver(), result -> came.set(true));
      } else if (last instanceof LastJob.Finished || !last.isHidden()) {
        return await(Ticket.found(last), mark, wait);
      }
    } while (!wait.isOver());
    return Optional.empty();
  }

  @Override
  public void close() {
    reader.close();
    if (backlog != null) {
      backlog.reader().close();
      backlog.admin().close(Duration.ZERO);
    }
  }

  private Optional<FitResult> await(Ticket job, Map<TopicPartition, Long> mark, Wait wait) {
    List<FitResult> found = new ArrayList<>();
    awaitAll(List.of(job), mark, wait, found::add);
    return found.stream().findFirst();
  }

  private boolean awaitAll(
      List<Ticket> jobs, Map<TopicPartition, Long> mark, Wait wait, Consumer<FitResult> sink) {
    Set<Receipt> open = new HashSet<>();
    Set<Receipt> seen = new HashSet<>();
    for (Ticket job : jobs) {
      if (seen.add(job.receipt())) {
        job.finished().flatMap(this::stored).ifPresentOrElse(sink, () -> open.add(job.receipt()));
      }
    }
    follow(
        open.stream().map(Receipt::jobId).collect(Collectors.toSet()),
        mark,
        () -> open.isEmpty() || wait.isOver(),
        result -> {
          if (open.removeIf(receipt -> receipt.isAnsweredBy(result))) {
            sink.accept(result);
          }
        });
    return open.isEmpty();
  }

  /** Empty only if the result is still hidden, in which case it lies beyond any mark. */
  private Optional<FitResult> stored(LastJob.Finished finished) {
    StoredResults stored = lastJobs().stored();
    Optional<FitResult> result = stored.resultOf(finished.job());
    if (result.isPresent() || finished.isHidden()) {
      return result;
    }
    // A result that 'ppls recover' published again is far from its metrics.
    String id = finished.receipt().jobId();
    return Optional.of(
        stored
            .lastVisible(id)
            .filter(finished.receipt()::isAnsweredBy)
            .orElseThrow(
                () ->
                    new UnavailableException(
                        "Job "
                            + quote(id)
                            + " has ended, but its result is no longer kept. Send it again, and raise the retention of "
                            + stored.topics().results()
                            + ".")));
  }

  private void follow(
      Set<String> ids,
      Map<TopicPartition, Long> mark,
      BooleanSupplier done,
      Consumer<FitResult> sink) {
    List<TopicPartition> partitions = List.copyOf(mark.keySet());
    while (partitions.isEmpty() && !done.getAsBoolean()) {
      LockSupport.parkNanos(RECHECK.toNanos());
      partitions = partitions();
    }
    Map<TopicPartition, Long> starts = new HashMap<>(mark);
    partitions.forEach(partition -> starts.putIfAbsent(partition, 0L));
    reader.follow(starts);
    Codec<FitResult> codec = Codec.results();
    SchemaRegistry registry = settings.registry();
    while (!done.getAsBoolean()) {
      for (ConsumerRecord<byte[], byte[]> record : reader.poll()) {
        if (ids.contains(TopicReader.key(record))) {
          sink.accept(
              codec.decode(record.value(), registry, Long.MAX_VALUE, Supervisor.withWholeHeap()));
        }
      }
    }
  }

  /** Waiting for a job that was just sent needs no look-up, so its clients are made on demand. */
  private LastJobs lastJobs() {
    if (backlog == null) {
      backlog = new Backlog(settings, new Clients(settings).admin(), new TopicReader(settings));
    }
    return new LastJobs(settings, backlog.admin(), backlog.reader());
  }

  private List<TopicPartition> partitions() {
    return reader.partitions(new Topics(settings).results());
  }
}
