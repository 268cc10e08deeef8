package io.ppls.worker.handover;

import static io.ppls.error.Names.quote;
import static io.ppls.worker.scheduling.TaskState.LENT;
import static io.ppls.worker.scheduling.TaskState.RUNNING;

import io.ppls.cluster.Checkpoint.JobState;
import io.ppls.worker.scheduling.Clock;
import io.ppls.worker.scheduling.Ledger;
import io.ppls.worker.scheduling.Publication;
import io.ppls.worker.scheduling.Scheduler;
import io.ppls.worker.scheduling.Task;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The previous owner's side of a handover: it keeps the work of closed ledgers. If the partition
 * comes back, its new ledger adopts that work. Otherwise the result goes to the new owner. In both
 * cases only a ledger's commit publishes a result, so a handover can save work but never repeat a
 * result. Only the poll thread calls it.
 */
public final class Handovers {
  private static final Logger LOG = LoggerFactory.getLogger(Handovers.class);

  /** A short job that has run for less than this is quicker to do again than to hand over. */
  private static final Duration WORTH_SAVING = Duration.ofSeconds(1);

  /** How long a finished job waits for its partition to come back. */
  private static final Duration RESULTS_HELD = Duration.ofMinutes(2);

  private record HeldResult(Publication publication, long sinceNanos) {}

  private final Scheduler scheduler;
  private final Duration timeLimit;
  private final Clock clock;
  private final Consumer<Publication> toNewOwner;
  private final List<HeldResult> held = new ArrayList<>();

  public Handovers(
      Scheduler scheduler, Duration timeLimit, Clock clock, Consumer<Publication> toNewOwner) {
    this.scheduler = scheduler;
    this.timeLimit = timeLimit;
    this.clock = clock;
    this.toNewOwner = toNewOwner;
  }

  /** Records, for the ledger's last commit, which of its jobs will finish here. */
  public void lend(Ledger ledger) {
    for (Task task : scheduler.tasks(each -> each.ledger.equals(ledger))) {
      if (task.state() == RUNNING && !timeLimit.isZero() && isWorthSaving(task)) {
        LOG.info("Job {} finishes here, although its partition moves", quote(task.name()));
        task.moveTo(LENT);
        task.recordAs(JobState.LENT);
      }
    }
  }

  /** Closes a ledger. Its running jobs go on, and its other tasks are dropped. */
  public void close(Ledger ledger, List<Publication> unpublished) {
    ledger.close();
    for (Task task : scheduler.tasks(each -> each.ledger.equals(ledger))) {
      if (task.state() == RUNNING || task.state() == LENT) {
        task.moveTo(LENT);
      } else {
        scheduler.drop(task);
      }
    }
    unpublished.forEach(this::hold);
  }

  /** Keeps a result whose ledger is closed, and offers it to the partition's new owner. */
  public void hold(Publication publication) {
    held.add(new HeldResult(publication, clock.nanos()));
    if (isWorthSaving(publication.task())) {
      toNewOwner.accept(publication);
    }
  }

  /** Gives a new ledger the work kept for its partition, and returns the finished part of it. */
  public List<Publication> adopt(Ledger ledger) {
    Predicate<Task> samePartition = task -> task.ledger.partition.equals(ledger.partition);
    for (Task task : scheduler.tasks(samePartition.and(each -> each.state() == LENT))) {
      if (transfer(task, ledger)) {
        task.moveTo(RUNNING);
      } else {
        scheduler.drop(task);
      }
    }
    List<Publication> finished =
        held.stream()
            .map(HeldResult::publication)
            .filter(publication -> samePartition.test(publication.task()))
            .toList();
    held.removeIf(result -> samePartition.test(result.publication.task()));
    return finished.stream().filter(publication -> transfer(publication.task(), ledger)).toList();
  }

  public boolean holdsResults() {
    return !held.isEmpty();
  }

  /** Drops the results and jobs that have been kept for too long. */
  public void expire() {
    held.removeIf(result -> clock.hasElapsed(RESULTS_HELD, result.sinceNanos));
    for (Task task : scheduler.tasks(each -> each.state() == LENT)) {
      if (task.timeInState().compareTo(timeLimit) >= 0) {
        LOG.warn(
            "Job {} did not finish within handover.seconds, and starts again elsewhere",
            quote(task.name()));
        scheduler.drop(task);
      }
    }
  }

  private static boolean isWorthSaving(Task task) {
    return task.needsSlot() || task.runTime().compareTo(WORTH_SAVING) > 0;
  }

  /** In a topic that was deleted and created again, the same offset holds another job. */
  private static boolean transfer(Task task, Ledger ledger) {
    if (!task.ledger.topicTag.equals(ledger.topicTag)
        || !ledger.adopt(task.offset(), task.deaths)) {
      return false;
    }
    task.ledger = ledger;
    return true;
  }
}
