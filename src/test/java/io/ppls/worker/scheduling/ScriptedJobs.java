package io.ppls.worker.scheduling;

import io.ppls.avro.JobMetrics;
import io.ppls.cluster.Checkpoint;
import io.ppls.format.Format;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;

/** A real scheduler on a held clock, whose jobs end when and how the test says. */
public final class ScriptedJobs implements AutoCloseable {
  public static final long MEGABYTE = 1_000_000;
  public static final String TOPIC_TAG = "fedcba9876543210";

  public final HeldClock clock = new HeldClock();
  public final MemoryBudget memory = new MemoryBudget(100 * MEGABYTE);

  /** It runs four jobs at once, of which one may be long, and gives up after four attempts. */
  public final Scheduler scheduler =
      new Scheduler(
          (task, lease) -> outcome(task).join(),
          memory,
          new WorkerLimits(
              memory.limitBytes,
              MEGABYTE,
              4,
              1,
              1,
              4,
              Duration.ZERO,
              Duration.ZERO,
              Duration.ZERO));

  private final Map<Task, CompletableFuture<RunOutcome>> outcomes = new ConcurrentHashMap<>();

  public static Ledger ledger(Checkpoint committed, String owner, String topicTag) {
    return new Ledger(new TopicPartition("jobs", 0), committed, owner, topicTag);
  }

  /** The ledger that this owner opens after the other's last commit. */
  public static Ledger successor(Ledger previous, String owner) {
    return ledger(Checkpoint.of(previous.toCommit(), TOPIC_TAG), owner, TOPIC_TAG);
  }

  /** Reads the ledger's next record, and queues its task. */
  public Task add(Ledger ledger) {
    long offset = ledger.nextToRead();
    int deaths = ledger.read(offset).orElseThrow();
    Task task =
        new Task(ledger, new ConsumerRecord<>("jobs", 0, offset, null, null), deaths, clock);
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

  private CompletableFuture<RunOutcome> outcome(Task task) {
    return outcomes.computeIfAbsent(task, unused -> new CompletableFuture<>());
  }
}
