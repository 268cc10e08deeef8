package io.ppls.worker;

import io.ppls.cluster.Checkpoint.JobState;
import io.ppls.worker.handover.Handovers;
import io.ppls.worker.scheduling.Ledger;
import io.ppls.worker.scheduling.Publication;
import io.ppls.worker.scheduling.Scheduler;
import io.ppls.worker.scheduling.Task;
import io.ppls.worker.scheduling.TaskState;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One membership of the consumer group: the loop that polls, starts jobs and commits. All of it
 * happens on the poll thread, rebalance callbacks included, so nothing here needs a lock. After a
 * commit whose outcome is unknown, the ledgers are read again from the broker, and {@link
 * Handovers} keeps the running jobs meanwhile.
 */
final class GroupSession implements ConsumerRebalanceListener {
  private static final Logger LOG = LoggerFactory.getLogger(GroupSession.class);
  private static final Duration IDLE_POLL = Duration.ofMillis(100);
  private static final Duration BUSY_WAIT = Duration.ofMillis(5);

  /** A stopping worker gives up its partitions if its jobs take longer than this to finish. */
  private static final Duration SHORT_DRAIN = Duration.ofSeconds(5);

  /** How long a busy worker waits for more results to put in one transaction. */
  private static final Duration BATCHING = Duration.ofMillis(100);

  private final WorkerParts parts;
  private final Scheduler scheduler;
  private final Handovers handovers;
  private final StopSignal stop;
  private final KafkaConsumer<byte[], byte[]> consumer;
  private final Intake intake;
  private final Committer committer;

  private long committedNanos;
  private boolean joined;
  private boolean leftGroup;
  private boolean ended;

  GroupSession(
      WorkerParts parts,
      StopSignal stop,
      KafkaConsumer<byte[], byte[]> consumer,
      Committer committer) {
    this.parts = parts;
    this.stop = stop;
    this.scheduler = parts.scheduler();
    this.handovers = parts.handovers();
    this.committedNanos = parts.clock().nanos();
    this.consumer = consumer;
    this.committer = committer;
    this.intake = new Intake(consumer, parts, committer.topicTag());
  }

  /** Returns when the worker is stopping and has drained, or when the session must start over. */
  void run() throws InterruptedException {
    consumer.subscribe(List.of(parts.topics().jobs()), this);
    try {
      while (!ended && !stop.isOverdue() && (!stop.isRequested() || isBusy())) {
        step(!stop.isRequested());
      }
      if (stop.isRequested()) {
        stopWork(task -> true);
      }
      onPartitionsRevoked(consumer.assignment());
    } finally {
      ended = true;
      intake.ledgers().forEach(this::close);
    }
  }

  private void step(boolean takesWork) throws InterruptedException {
    if (!leftGroup
        && !takesWork
        && stop.wasRequestedAgo(SHORT_DRAIN)
        && parts.listener().hasNotes()
        && !parts.limits().handover().isZero()
        && parts.peers().anyTakesWork()) {
      consumer.unsubscribe();
      leftGroup = true;
    }
    boolean busy = isBusy();
    if (committer.isConnected()) {
      intake.openLedgers().forEach(this::ledgerOpened);
    }
    // The consumer reads its socket only inside poll, so that is where to wait for a backlog.
    boolean behind = !leftGroup && intake.isBehind();
    boolean received =
        !leftGroup && fetch(busy ? (behind ? BUSY_WAIT : Duration.ZERO) : IDLE_POLL, takesWork);
    collect((busy || leftGroup) && !received && !behind ? BUSY_WAIT : Duration.ZERO);
    if (takesWork) {
      handovers.expire();
    }
    scheduler.tasks(task -> true).forEach(parts.takeovers()::review);
    if (takesWork && committer.lastCommitSucceeded() && parts.listener().isCaughtUp()) {
      scheduler.admit();
    }
    if (!ended && committer.isDue() && !isBatching() && commit()) {
      committedNanos = parts.clock().nanos();
      scheduler.startAdmitted();
    }
    parts.health().heartbeat(whyNotReady(takesWork), scheduler.load(), intake.positions());
  }

  private boolean isBatching() {
    return scheduler.tasks(task -> task.state().isRunning()).size() > parts.limits().batchingAbove()
        && !parts.clock().hasElapsed(BATCHING, committedNanos);
  }

  private boolean isBusy() {
    return scheduler.activeCount() > 0
        || !committer.lastCommitSucceeded()
        || (intake.isWaitingForOffsets() && handovers.holdsResults());
  }

  private boolean fetch(Duration timeout, boolean takesWork) {
    int polls = 0;
    try {
      while (polls < parts.limits().maxRunning()
          && intake.poll(
              polls == 0 ? timeout : Duration.ZERO,
              partitionsToFetch(takesWork),
              this::take,
              this::abandon)) {
        polls++;
      }
    } catch (OutOfMemoryError e) {
      failUnreadableRecords();
    }
    return polls > 0;
  }

  /** Which partitions to fetch. A cancelled job is fetched even if enough others are waiting. */
  private Predicate<Ledger> partitionsToFetch(boolean takesWork) {
    boolean hasRoom = takesWork && committer.lastCommitSucceeded() && scheduler.hasRoomForRecords();
    boolean needed = hasRoom && !scheduler.hasEnoughWaiting();
    return ledger -> needed || (hasRoom && parts.peers().hasUnreadCancellation(ledger));
  }

  private void ledgerOpened(Ledger ledger) {
    committer.recheckTopic();
    handovers.adopt(ledger).forEach(committer.outbox()::add);
  }

  private void take(Task task) {
    committer.recheckTopic();
    scheduler.add(task);
  }

  private void collect(Duration timeout) throws InterruptedException {
    for (Publication result : scheduler.collect(timeout)) {
      if (result.task().ledger.isClosed()) {
        handovers.hold(result);
      } else {
        committer.outbox().add(result);
      }
    }
  }

  private boolean commit() {
    CommitResult result = committer.commit(intake.ledgers(), consumer::groupMetadata);
    if (result == CommitResult.IN_DOUBT) {
      List<Ledger> inDoubt = intake.ledgers();
      inDoubt.forEach(this::close);
      intake.assign(inDoubt.stream().map(ledger -> ledger.partition).toList());
    } else if (result == CommitResult.OTHER_TOPIC) {
      LOG.warn(
          "{} was made anew. The jobs of the old topic are dropped, and the new one is read from its start.",
          parts.topics().jobs());
      intake.ledgers().forEach(this::abandon);
      ended = true;
    }
    return result == CommitResult.COMMITTED;
  }

  /** The consumer cannot be trusted after running out of memory, so the session ends. */
  private void failUnreadableRecords() {
    LOG.error("Ran out of memory while fetching; looking for a record too large to read");
    stopWork(task -> true);
    for (Ledger ledger : intake.ledgers()) {
      UnreadableRecords.find(parts.clients(), ledger, parts.clock())
          .map(task -> parts.publications().ofUnreadable(task, UnreadableRecords.fault()))
          .ifPresent(committer.outbox()::add);
    }
    commit();
    ended = true;
  }

  private @Nullable String whyNotReady(boolean takesWork) {
    if (!takesWork) {
      return "stopping";
    }
    if (committer.keepsFailing()) {
      return "transactions keep failing";
    }
    if (!joined) {
      return "joining the group";
    }
    return intake.isWaitingForOffsets()
        ? "waiting for committed offsets, which an open transaction may hold up"
        : null;
  }

  @Override
  public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
    joined = true;
    parts.health().joined();
    logRebalance("assigned", partitions);
    intake.assign(partitions);
  }

  /** Publishes what is finished, lends the jobs that have run for a while, and drops the rest. */
  @Override
  public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
    List<Ledger> ledgers = intake.ledgersOf(partitions);
    if (!ended && !ledgers.isEmpty()) {
      if (parts.listener().hasNotes()) {
        ledgers.forEach(handovers::lend);
      }
      stopWork(task -> ledgers.contains(task.ledger) && task.state() != TaskState.LENT);
      committer.recheckTopic();
      commit();
    }
    release("revoked", partitions);
  }

  @Override
  public void onPartitionsLost(Collection<TopicPartition> partitions) {
    joined = false;
    release("lost", partitions);
  }

  /** Drops tasks without counting a death. A job that runs elsewhere stays recorded as lent. */
  private void stopWork(Predicate<Task> which) {
    for (Task task : scheduler.tasks(which)) {
      task.recordAs(task.state() == TaskState.ELSEWHERE ? JobState.LENT : JobState.WAITING);
      scheduler.drop(task);
    }
  }

  private void release(String event, Collection<TopicPartition> partitions) {
    List<Ledger> ledgers = intake.ledgersOf(partitions);
    logRebalance(event, ledgers.stream().map(ledger -> ledger.partition).toList());
    ledgers.forEach(this::close);
    intake.remove(partitions);
  }

  private void close(Ledger ledger) {
    if (!ledger.isClosed()) {
      handovers.close(ledger, committer.outbox().remove(ledger));
    }
  }

  /** Discards all work on a ledger whose records are no longer in the log. */
  private void abandon(Ledger ledger) {
    ledger.close();
    scheduler.tasks(task -> task.ledger.equals(ledger)).forEach(scheduler::drop);
    committer.outbox().remove(ledger);
  }

  private void logRebalance(String event, Collection<TopicPartition> partitions) {
    if (!partitions.isEmpty()) {
      LOG.info(
          "Partitions {}: {}",
          event,
          partitions.stream().map(TopicPartition::partition).sorted().toList());
      parts.metrics().rebalance(event);
    }
  }
}
