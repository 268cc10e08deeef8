package io.ppls.worker.scheduling;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import io.ppls.avro.JobMetrics;
import io.ppls.cluster.Checkpoint;
import io.ppls.cluster.JobHeaders;
import io.ppls.format.Format;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.record.TimestampType;

/** A real scheduler on a held clock, whose jobs end when and how the test says. */
public final class ScriptedJobs implements AutoCloseable {
  public static final long MEGABYTE = 1_000_000;
  public static final String TOPIC_TAG = "fedcba9876543210";

  public final HeldClock clock = new HeldClock();
  public final MemoryBudget memory = new MemoryBudget(100 * MEGABYTE);

  /** It has one thread, runs four jobs of which one may be long, and allows four attempts. */
  public final Scheduler scheduler =
      new Scheduler(
          this::run,
          memory,
          new WorkerLimits(
              memory.limitBytes,
              MEGABYTE,
              1,
              4,
              1,
              1,
              4,
              Duration.ZERO,
              Duration.ZERO,
              Duration.ZERO));

  private final Map<Task, CompletableFuture<RunOutcome>> outcomes = new ConcurrentHashMap<>();

  private final Map<Task, Scheduler.Grant> grants = new ConcurrentHashMap<>();

  public static Ledger ledger(Checkpoint committed, String owner, String topicTag) {
    return new Ledger(new TopicPartition("jobs", 0), committed, owner, topicTag);
  }

  /** The ledger that this owner opens after the other's last commit. */
  public static Ledger successor(Ledger previous, String owner) {
    return ledger(Checkpoint.of(previous.toCommit(), TOPIC_TAG), owner, TOPIC_TAG);
  }

  /** Reads the ledger's next record, and queues its task. */
  public Task add(Ledger ledger) {
    return add(ledger, ConsumerRecord.NO_TIMESTAMP, "0");
  }

  public Task add(Ledger ledger, long sentMillis, String priority) {
    long offset = ledger.nextToRead();
    int deaths = ledger.read(offset).orElseThrow();
    ConsumerRecord<byte[], byte[]> record =
        new ConsumerRecord<>(
            "jobs",
            0,
            offset,
            sentMillis,
            TimestampType.CREATE_TIME,
            0,
            0,
            null,
            null,
            new RecordHeaders().add(JobHeaders.PRIORITY, priority.getBytes(UTF_8)),
            Optional.empty());
    Task task = new Task(ledger, record, deaths, clock);
    scheduler.add(task);
    return task;
  }

  /** Starts whatever may start now, and returns that. */
  public List<Task> start() {
    scheduler.admit();
    List<Task> admitted = scheduler.tasks(task -> task.state() == TaskState.ADMITTED);
    scheduler.startAdmitted();
    return admitted;
  }

  /** Has a running job learn its work. Returns whether it goes on, and ends its run if not. */
  public boolean plan(Task task, double work) throws InterruptedException {
    await().pollDelay(Duration.ZERO).until(() -> grants.containsKey(task));
    task.work = work;
    boolean goesOn = grants.remove(task).mayFit().getAsBoolean();
    if (!goesOn) {
      end(task, new RunOutcome.Stopped());
    }
    return goesOn;
  }

  public List<Publication> end(Task task, RunOutcome outcome) throws InterruptedException {
    outcome(task).complete(outcome);
    List<Publication> results = scheduler.collect(Duration.ofMinutes(1));
    outcomes.remove(task);
    return results;
  }

  public List<Publication> finish(Task task) throws InterruptedException {
    return end(
        task,
        new RunOutcome.Finished(
            new Publication(
                task,
                Format.ONE,
                new byte[0],
                null,
                new JobMetrics(),
                Publication.DeadLetter.NONE)));
  }

  @Override
  public void close() {
    scheduler.close();
    outcomes.values().forEach(outcome -> outcome.complete(new RunOutcome.Stopped()));
  }

  private RunOutcome run(Task task, Scheduler.Grant grant) {
    grants.put(task, grant);
    return outcome(task).join();
  }

  private CompletableFuture<RunOutcome> outcome(Task task) {
    return outcomes.computeIfAbsent(task, unused -> new CompletableFuture<>());
  }
}
