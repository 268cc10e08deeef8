package io.ppls.worker.scheduling;

import java.util.Set;

/** Where a task is in its life on this worker, and where it may go from there. */
public enum TaskState {
  /** It waits for memory, for a slot, or for the time of its next retry. */
  WAITING,
  /** The partition's previous owner still runs the job, or may soon say that it does. */
  ELSEWHERE,
  /** It has its memory, and starts once the commit that records the attempt has succeeded. */
  ADMITTED,
  RUNNING,
  /** It runs here although its ledger is closing or closed, on behalf of the next owner. */
  LENT,

  /** It has a result. */
  DONE,
  /** This worker has let go of it, without a result. Its thread may not have noticed yet. */
  DROPPED;

  Set<TaskState> successors() {
    return switch (this) {
      case WAITING -> Set.of(ELSEWHERE, ADMITTED, DROPPED);
      case ELSEWHERE -> Set.of(WAITING, DROPPED);
      case ADMITTED -> Set.of(RUNNING, DROPPED);
      case RUNNING -> Set.of(DONE, WAITING, LENT, DROPPED);
      case LENT -> Set.of(DONE, RUNNING, DROPPED);

      case DONE, DROPPED -> Set.of();
    };
  }

  /** Whether a thread is working on the task, and its result would be used. */
  public boolean isRunning() {
    return this == RUNNING || this == LENT;
  }
}
