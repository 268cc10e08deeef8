package io.ppls.worker;

import static io.ppls.error.Names.quote;
import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Work that has outlived its ledger. It goes on for a while: if the partition comes back, a new
 * ledger adopts it, and otherwise its result is handed to the new owner. Either way only a ledger's
 * commit publishes a result, so a loan can save work but never repeat one. For the poll thread.
 */
final class Handovers {
  private static final Logger LOG = LoggerFactory.getLogger(Handovers.class);

  /** Shorter work is quicker to do again than to hand over. */
  private static final Duration WORTH_SAVING = Duration.ofSeconds(1);

  /** How long a finished job waits for its partition to come back. */
  private static final Duration RESULTS_HELD = Duration.ofMinutes(2);

  private final Scheduler scheduler;
  private final Duration handover;
  private final Consumer<Publication> toNewOwner;

  /** Each with the time at which it is given up. */
  private final Map<Task, Long> running = new HashMap<>();

  private final IdentityHashMap<Publication, Long> finished = new IdentityHashMap<>();

  Handovers(Scheduler scheduler, Duration handover, Consumer<Publication> toNewOwner) {
    this.scheduler = scheduler;
    this.handover = handover;
    this.toNewOwner = toNewOwner;
  }

  boolean isWorthLending(Task task) {
    return task.startedNanos != 0 && System.nanoTime() - task.startedNanos > WORTH_SAVING.toNanos();
  }

  /** Closes a ledger. Its running jobs go on, and its waiting ones are forgotten. */
  void close(Ledger ledger, List<Publication> unpublished) {
    ledger.close();
    scheduler.cancel(task -> task.ledger.equals(ledger) && task.startedNanos == 0);
    long deadline = System.nanoTime() + handover.toNanos();
    scheduler.tasks().stream()
        .filter(task -> task.ledger.equals(ledger))
        .forEach(task -> running.put(task, deadline));
    unpublished.forEach(this::hold);
  }

  /** For a task whose ledger is closed. */
  void ended(Scheduler.Ended end) {
    running.remove(end.task());
    if (end.outcome() instanceof RunOutcome.Finished done) {
      hold(done.publication());
    } else {
      scheduler.cancel(end.task()::equals);
    }
  }

  /** Gives a new ledger what is its own, and returns the part of that which is finished. */
  List<Publication> adopt(Ledger ledger) {
    Predicate<Task> sameLog = task -> task.ledger.partition.equals(ledger.partition);
    List<Task> returned = running.keySet().stream().filter(sameLog).toList();
    returned.forEach(running::remove);
    returned.stream()
        .filter(task -> !adopts(ledger, task))
        .forEach(task -> scheduler.cancel(task::equals));
    List<Publication> done =
        finished.keySet().stream().filter(publication -> sameLog.test(publication.task())).toList();
    done.forEach(finished::remove);
    return done.stream().filter(publication -> adopts(ledger, publication.task())).toList();
  }

  boolean holdsResults() {
    return !finished.isEmpty();
  }

  void expire() {
    finished.values().removeIf(Handovers::isPast);

    for (Task task :
        running.keySet().stream()
            .filter(task -> isPast(requireNonNull(running.get(task))))
            .toList()) {
      LOG.warn(
          "Job {} did not finish within handover.seconds, and starts again elsewhere",
          quote(task.name()));
      running.remove(task);
      scheduler.cancel(task::equals);
    }
  }

  private void hold(Publication publication) {
    finished.put(publication, System.nanoTime() + RESULTS_HELD.toNanos());
    if (publication.metrics().getReadMillis() + publication.metrics().getFitMillis()
            > WORTH_SAVING.toMillis()
        || publication.task().lent) {
      toNewOwner.accept(publication);
    }
  }

  private static boolean adopts(Ledger ledger, Task task) {
    if (task.cancelled
        || !task.ledger.topic.equals(ledger.topic)
        || !ledger.adopt(task.offset(), task.deaths)) {
      return false;
    }
    task.ledger = ledger;
    task.lent = false;
    return true;
  }

  private static boolean isPast(long nanos) {
    return System.nanoTime() - nanos > 0;
  }
}
