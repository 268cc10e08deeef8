package io.ppls.worker;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One membership of the group: the loop that polls, starts jobs and commits. It all happens on the
 * poll thread, rebalance callbacks included, so nothing here needs a lock. A Kafka fault whose
 * effect is unknown ends the session, and the next one starts from what the broker has.
 */
final class Session implements ConsumerRebalanceListener {
  private static final Logger LOG = LoggerFactory.getLogger(Session.class);

  private static final Duration IDLE_POLL = Duration.ofMillis(100);
  private static final Duration BUSY_WAIT = Duration.ofMillis(5);
  private static final Duration FIRST_RETRY = Duration.ofMillis(20);
  private static final Duration LONGEST_RETRY = Duration.ofSeconds(2);

  /** A dozen aborts in a row are more than a rebalance explains. */
  private static final int ABORTS_BEFORE_UNREADY = 12;

  private final WorkerParts parts;
  private final Scheduler scheduler;
  private final KafkaConsumer<byte[], byte[]> consumer;
  private final Intake intake;
  private final Outbox outbox;

  /** Tasks that start once the commit that records their attempt has gone through. */
  private final List<Task> admitted = new ArrayList<>();

  private int aborts;
  private long retryAtNanos = System.nanoTime();
  private boolean joined;
  private boolean broken;

  Session(
      WorkerParts parts,
      KafkaConsumer<byte[], byte[]> consumer,
      Producer<byte[], byte[]> producer) {
    this.parts = parts;
    this.scheduler = parts.scheduler();
    this.consumer = consumer;
    this.intake = new Intake(consumer, parts.instance());
    this.outbox = new Outbox(producer, parts.publications(), parts.metrics());
  }

  /** Returns when the worker is stopping and has drained, or when the session must start over. */
  void run(StopSignal stop) throws InterruptedException {
    consumer.subscribe(List.of(parts.topics().jobs()), this);
    try {
      while (!broken && !stop.isOverdue() && (!stop.isRequested() || isBusy())) {
        step(!stop.isRequested());
      }
      onPartitionsRevoked(consumer.assignment());
    } finally {
      broken = true;
      scheduler.cancel(task -> true);
      admitted.forEach(scheduler::start);
    }
  }

  private void step(boolean takesWork) throws InterruptedException {
    boolean busy = isBusy();
    intake.openLedgers();
    boolean received = fetch(busy ? Duration.ZERO : IDLE_POLL, takesWork);
    collect(busy && !received ? BUSY_WAIT : Duration.ZERO);
    if (takesWork && aborts == 0) {
      for (Task task : scheduler.admit()) {
        // Giving a job up is no further attempt at it.
        task.ledger.setRunning(task.offset(), !parts.limits().givesUp(task));
        admitted.add(task);
      }
    }
    if (!broken && System.nanoTime() - retryAtNanos >= 0 && commit()) {
      admitted.forEach(scheduler::start);
      admitted.clear();
    }
    parts.health().beat(problem(takesWork), scheduler.load(), intake.positions());
  }

  private boolean isBusy() {
    return scheduler.activeCount() > 0 || aborts > 0;
  }

  private boolean fetch(Duration timeout, boolean takesWork) {
    int polls = 0;
    try {
      while (polls < parts.limits().maxRunning()
          && intake.poll(
              polls == 0 ? timeout : Duration.ZERO,
              takesWork && aborts == 0 && !scheduler.isFull(),
              scheduler::add,
              this::abandon)) {
        polls++;
      }
    } catch (OutOfMemoryError e) {
      failUnreadableRecords();
    }
    return polls > 0;
  }

  private void collect(Duration patience) throws InterruptedException {
    for (Scheduler.Ended ended : scheduler.collect(patience)) {
      if (ended.ending() instanceof Ending.Finished finished) {
        outbox.add(finished.publication());
      } else {
        ended.task().ledger.setRunning(ended.task().offset(), false);
      }
    }
  }

  private boolean commit() {
    // If this throws inside a rebalance callback, the flag still ends the session.
    broken = true;
    Outbox.Verdict verdict = outbox.commit(intake.ledgers(), consumer.groupMetadata());
    broken = false;
    aborts =
        switch (verdict) {
          case COMMITTED -> 0;
          case SHRUNK -> 1;
          case ABORTED -> aborts + 1;
        };
    retryAtNanos =
        System.nanoTime()
            + (aborts == 0 ? 0 : Backoff.delay(FIRST_RETRY, LONGEST_RETRY, aborts).toNanos());
    return aborts == 0;
  }

  /** The consumer cannot be trusted after this, so the session ends. */
  private void failUnreadableRecords() {
    LOG.error("Ran out of memory while fetching; looking for a record too large to read");
    stopWork(task -> true);
    for (Ledger ledger : intake.ledgers()) {
      UnreadableRecords.find(parts.clients(), ledger)
          .ifPresent(
              task ->
                  outbox.add(parts.publications().ofUnreadable(task, UnreadableRecords.fault())));
    }
    commit();
    broken = true;
  }

  private @Nullable String problem(boolean takesWork) {
    if (!takesWork) {
      return "stopping";
    }
    if (aborts >= ABORTS_BEFORE_UNREADY) {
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
    moved("assigned", partitions);
    intake.assign(partitions);
  }

  /** An orderly handover: publishes what is finished, and takes back the attempts of the rest. */
  @Override
  public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
    if (!broken && !intake.ledgersOf(partitions).isEmpty()) {
      stopWork(task -> partitions.contains(task.ledger.partition));
      commit();
    }
    release("revoked", partitions);
  }

  @Override
  public void onPartitionsLost(Collection<TopicPartition> partitions) {
    joined = false;
    release("lost", partitions);
  }

  private void stopWork(Predicate<Task> which) {
    scheduler.cancel(which).forEach(task -> task.ledger.setRunning(task.offset(), false));
  }

  private void release(String how, Collection<TopicPartition> partitions) {
    List<Ledger> ledgers = intake.ledgersOf(partitions);
    moved(how, ledgers.stream().map(ledger -> ledger.partition).toList());
    ledgers.forEach(this::abandon);
    intake.remove(partitions);
  }

  private void abandon(Ledger ledger) {
    scheduler.cancel(task -> task.ledger.equals(ledger));
    outbox.discard(ledger);
  }

  private void moved(String how, Collection<TopicPartition> partitions) {
    if (!partitions.isEmpty()) {
      LOG.info(
          "Partitions {}: {}",
          how,
          partitions.stream().map(TopicPartition::partition).sorted().toList());
      parts.metrics().rebalance(how);
    }
  }
}
