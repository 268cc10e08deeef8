package io.ppls.worker.handover;

import io.ppls.cluster.Checkpoint.JobState;
import io.ppls.worker.scheduling.Clock;
import io.ppls.worker.scheduling.Task;
import io.ppls.worker.scheduling.TaskState;
import java.time.Duration;

/**
 * The new owner's side of a handover. From the other workers' notes, it decides whether a job may
 * start here or is still running on the partition's previous owner.
 */
public record Takeovers(Peers peers, Duration timeLimit, Clock clock) {
  /** If the previous owner is alive, its next note comes within this time. */
  private static final Duration FIRST_NOTE = NoteWriter.PERIOD.multipliedBy(3);

  /** Applies what has been heard of a task, cancellations included. For the poll thread. */
  public void review(Task task) {
    task.cancelRequested = task.cancelRequested || peers.isCancelled(task.id);
    if (task.state() != TaskState.WAITING && task.state() != TaskState.ELSEWHERE) {
      return;
    }
    if (task.presumedDead != null && peers.survived(task.presumedDead, task.readNanos)) {
      task.presumedDead = null;
      task.deaths--;
      task.recordAs(JobState.LENT);
    }
    // The result is looked up last, because its note precedes the one that leaves the job out.
    boolean elsewhere = mayRunElsewhere(task);
    task.handedOverAt = peers.resultOf(task.id).orElse(null);
    task.moveTo(elsewhere && !task.needsNoFit() ? TaskState.ELSEWHERE : TaskState.WAITING);
  }

  private boolean mayRunElsewhere(Task task) {
    boolean awaitsFirstNote =
        (task.ledger.wasLent(task.offset()) || task.presumedDead != null)
            && !clock.hasElapsed(FIRST_NOTE, task.readNanos);
    return awaitsFirstNote
        || (task.presumedDead != null && peers.isAlive(task.presumedDead))
        || (peers.isRunning(task.id)
            && !clock.hasElapsed(timeLimit.plus(FIRST_NOTE), task.readNanos));
  }
}
