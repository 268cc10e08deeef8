package io.ppls.worker;

import io.ppls.cluster.Checkpoint.JobState;
import java.time.Duration;

/** Decides, from what the other workers say, whether a waiting job is this one's to start. */
record Takeovers(Peers peers, Duration handover) {
  /** By then the next note has come from the worker that had the job, if it lives. */
  private static final Duration FIRST_NOTE = NoteWriter.PERIOD.multipliedBy(3);

  /** Brings a task up to date. For the poll thread. */
  void review(Task task) {
    task.withdrawn = task.withdrawn || peers.isCancelled(task.id);
    if (task.startedNanos != 0 || task.ledger.isClosed()) {
      return;
    }
    if (task.accused != null && peers.survived(task.accused, task.readNanos)) {
      task.accused = null;
      task.deaths--;
      task.mark(JobState.LENT);
    }
    task.handedOverAt = peers.resultOf(task.id).orElse(null);
    Duration waited = Duration.ofNanos(System.nanoTime() - task.readNanos);
    boolean announced = peers.isRunning(task.id) && waited.compareTo(handover.plus(FIRST_NOTE)) < 0;
    boolean expected =
        ((task.arrivedLent || task.accused != null) && waited.compareTo(FIRST_NOTE) < 0)
            || (task.accused != null && peers.maySurvive(task.accused));
    task.elsewhere = (announced || expected) && !task.withdrawn && task.handedOverAt == null;
  }
}
