package io.ppls.worker.scheduling;

import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableSet;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Decides which planned jobs may fit now. Jobs of a like size share one slot per thread, since more
 * would only end later, and a job that has started cannot move to an idle worker. No job waits for
 * a much longer one. It is thread-safe, because a job asks from its own thread once it is planned.
 */
final class Slots {

  /** A job of more multiply-adds than this is long. It takes tens of seconds on one thread. */
  private static final double LONG_WORK = 3e11;

  /** Jobs are of a like size if their estimates differ by no more than this factor. */
  private static final double LIKE_SIZE = 5;

  /** With this little left, a job lets one more start, so that no thread idles between the two. */
  private static final double NEARLY_DONE_WORK = 1e9;

  /** A job keeps its place for this long while it is read, so a slow download holds up no other. */
  private static final Duration PLACE_KEPT = Duration.ofSeconds(3);

  private final NavigableSet<Task> queue;
  private final WorkerLimits limits;
  private final Set<Task> holders = new HashSet<>();

  /** The queue is the scheduler's own, and must be safe to read from any thread. */
  Slots(NavigableSet<Task> queue, WorkerLimits limits) {
    this.queue = queue;
    this.limits = limits;
  }

  /** Returns whether the task may go on, with a slot if it needs one. */
  synchronized boolean take(Task task) {
    if (!task.needsSlot() || holders.contains(task)) {
      return true;
    }
    return isFreeFor(task) && holders.add(task);
  }

  /** Frees slots and hands them on in one step, so that no job that asks meanwhile gets ahead. */
  synchronized void reassign(Predicate<Task> hasEnded, Runnable admission) {
    holders.removeIf(hasEnded);
    admission.run();
  }

  synchronized boolean isFreeFor(Task task) {
    if (!task.needsSlot()) {
      return true;
    }
    if (isLong(task) && holders.stream().filter(Slots::isLong).count() >= limits.maxLong()) {
      return false;
    }
    List<Task> rivals = holders.stream().filter(holder -> waitsFor(task, holder)).toList();
    int spare = rivals.stream().anyMatch(Slots::isNearlyDone) ? 1 : 0;
    int free = limits.threads() + spare - rivals.size();
    return free > 0
        && queue.headSet(task).stream().filter(Slots::keepsItsPlace).limit(free).count() < free;
  }

  /** Much shorter jobs that have overtaken a task do not count, or they could starve it. */
  private static boolean waitsFor(Task task, Task holder) {
    return holder.work <= LIKE_SIZE * task.work
        && (task.work <= LIKE_SIZE * holder.work || Task.ORDER.compare(holder, task) < 0);
  }

  private static boolean keepsItsPlace(Task task) {
    return task.work == 0
        && task.retries == 0
        && !task.needsNoFit()
        && task.state() != TaskState.ELSEWHERE
        && task.state() != TaskState.DROPPED
        && task.timeInState().compareTo(PLACE_KEPT) < 0;
  }

  private static boolean isNearlyDone(Task task) {
    return task.work * (1 - task.progress) <= NEARLY_DONE_WORK;
  }

  private static boolean isLong(Task task) {
    return task.work > LONG_WORK;
  }
}
