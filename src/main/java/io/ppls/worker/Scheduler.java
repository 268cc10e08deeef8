package io.ppls.worker;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;

/**
 * Decides which tasks run when, and runs each on a thread of its own; the compute pool bounds the
 * arithmetic. Only the poll thread calls it.
 */
final class Scheduler implements AutoCloseable {
  /** Runs one task to its ending, and throws nothing. */
  interface Handler {
    RunOutcome run(Task task, MemoryBudget.Lease lease);
  }

  /** A task whose thread is done. */
  record Ended(Task task, RunOutcome outcome) {}

  /** A guess at a small job's needs, which it corrects itself once it is decoded. */
  private static final long FIRST_GUESS_BYTES = 1 << 20;

  /** The say of the latest job in what is usual. */
  private static final double RECENT_SHARE = 0.1;

  /** In multiply-adds: some tens of seconds on one thread. */
  private static final double LONG_WORK = 3e11;

  private static final Duration FIRST_RETRY = Duration.ofMillis(500);
  private static final Duration LONGEST_RETRY = Duration.ofSeconds(30);

  private final Handler handler;
  private final MemoryBudget memory;
  private final WorkerLimits limits;
  private final ExecutorService threads =
      Executors.newCachedThreadPool(DaemonThreads.named("ppls-job"));
  private final BlockingQueue<Ended> ended = new LinkedBlockingQueue<>();
  private double usualWork;

  /** All tasks in hand, oldest first; those with a lease are admitted or running. */
  private final Map<Task, Optional<MemoryBudget.Lease>> tasks = new LinkedHashMap<>();

  Scheduler(Handler handler, MemoryBudget memory, WorkerLimits limits) {
    this.handler = handler;
    this.memory = memory;
    this.limits = limits;
  }

  void add(Task task) {
    task.neededBytes = Math.min(memory.limitBytes, FIRST_GUESS_BYTES + 3 * task.bytes());
    tasks.put(task, Optional.empty());
  }

  /** Those in hand, oldest first. */
  List<Task> tasks() {
    return tasks.keySet().stream().filter(task -> !task.cancelled).toList();
  }

  boolean hasRoomForRecords() {
    return tasks.keySet().stream().mapToLong(Task::bytes).sum() < limits.intakeBytes();
  }

  /** Tasks that wait for anything but room leave their place to others. */
  boolean hasEnoughWaiting() {
    return tasks.entrySet().stream()
            .filter(entry -> entry.getValue().isEmpty())
            .map(Map.Entry::getKey)
            .filter(task -> task.setbacks == 0 && !task.elsewhere && !isLong(task))
            .count()
        >= limits.maxRunning();
  }

  /**
   * Sets memory aside for the tasks that may start, oldest first. Younger tasks pass one that
   * cannot, but only while it would have to wait for older ones anyway, so it never starves.
   */
  List<Task> admit() {
    List<Task> admitted = new ArrayList<>();
    limitLongJobs();
    int active = activeCount();
    long olderBytes = 0;
    boolean olderActive = false;
    boolean blocked = false;
    for (Map.Entry<Task, Optional<MemoryBudget.Lease>> entry : tasks.entrySet()) {
      Task task = entry.getKey();
      boolean mayStart =
          task.isSettled()
              || (!blocked
                  && active < limits.maxRunning()
                  && !task.elsewhere
                  && (task.mayRunLong || !isLong(task)));
      if (entry.getValue().isEmpty() && mayStart && System.nanoTime() - task.notBeforeNanos >= 0) {
        // A suspect takes all the memory, which leaves it alone.
        boolean alone = task.deaths >= limits.deathsBeforeIsolation() && !limits.givesUp(task);
        long bytes = alone ? memory.limitBytes : task.neededBytes;
        entry.setValue(memory.lease(bytes));
        if (entry.getValue().isPresent()) {
          admitted.add(task);
          active++;
        } else if (!olderActive || olderBytes + bytes <= memory.limitBytes) {
          blocked = true;
        }
      }
      olderBytes += entry.getValue().map(MemoryBudget.Lease::heldBytes).orElse(0L);
      olderActive |= entry.getValue().isPresent();
    }
    return admitted;
  }

  /**
   * Long jobs would only slow each other down, and one that has started cannot go to an idle
   * worker.
   */
  private void limitLongJobs() {
    long free = limits.maxLong() - tasks.keySet().stream().filter(task -> task.mayRunLong).count();
    for (Task task : tasks.keySet()) {
      if (isLong(task) && !task.mayRunLong) {
        task.mayRunLong = free-- > 0;
        task.deferred = !task.mayRunLong;
      }
    }
  }

  private static boolean isLong(Task task) {
    return task.work > LONG_WORK;
  }

  /** Every admitted task must be started, even if it has been cancelled since. */
  void start(Task task) {
    MemoryBudget.Lease lease = requireNonNull(tasks.get(task)).orElseThrow();
    task.startedNanos = System.nanoTime();
    threads.execute(() -> ended.add(new Ended(task, run(task, lease))));
  }

  private RunOutcome run(Task task, MemoryBudget.Lease lease) {
    try {
      return task.cancelled ? new RunOutcome.Cancelled() : handler.run(task, lease);
    } catch (OutOfMemoryError evenForAFailure) {
      return new RunOutcome.NeedsMemory(memory.limitBytes);
    }
  }

  /** Waits up to so long for a task to end. Those that must run again go back to waiting. */
  List<Ended> collect(Duration patience) throws InterruptedException {
    List<Ended> all = new ArrayList<>();
    Optional.ofNullable(ended.poll(patience.toNanos(), TimeUnit.NANOSECONDS)).ifPresent(all::add);
    ended.drainTo(all);
    all.forEach(this::settle);
    return all.stream().filter(each -> !each.task.cancelled).toList();
  }

  /** Forgets waiting tasks at once, and running ones when their threads have noticed. */
  List<Task> cancel(Predicate<Task> which) {
    List<Task> cancelled =
        tasks.keySet().stream().filter(task -> !task.cancelled && which.test(task)).toList();
    for (Task task : cancelled) {
      task.cancelled = true;
      tasks.remove(task, Optional.empty());
    }
    return cancelled;
  }

  int activeCount() {
    return (int) tasks.values().stream().filter(Optional::isPresent).count();
  }

  Load load() {
    List<Task> running =
        tasks.keySet().stream().filter(task -> task.startedNanos != 0 && !task.cancelled).toList();
    double[] planned =
        tasks.entrySet().stream()
            .filter(entry -> entry.getValue().isEmpty())
            .mapToDouble(entry -> entry.getKey().work)
            .filter(work -> work > 0)
            .toArray();
    int active = activeCount();
    return new Load(
        running,
        active,
        tasks.size() - active,
        (int) tasks.keySet().stream().filter(task -> task.setbacks > 0).count(),
        planned,
        usualWork);
  }

  /**
   * A snapshot for other threads.
   *
   * @param active those that run or are about to
   * @param planned the multiply-adds of each waiting task for which they are known
   * @param usualWork those of a recent job
   */
  record Load(
      List<Task> running,
      int active,
      int waiting,
      int retrying,
      double[] planned,
      double usualWork) {
    static final Load NONE = new Load(List.of(), 0, 0, 0, new double[0], 0);
  }

  @Override
  public void close() {
    cancel(task -> true);
    threads.shutdown();
  }

  private void settle(Ended end) {
    Task task = end.task;
    requireNonNull(tasks.put(task, Optional.empty())).orElseThrow().release();
    task.startedNanos = 0;
    task.mayRunLong = false;
    if (task.work > 0) {
      usualWork += (usualWork == 0 ? 1 : RECENT_SHARE) * (task.work - usualWork);
    }
    if (task.cancelled || end.outcome instanceof RunOutcome.Finished) {
      tasks.remove(task);
    } else if (end.outcome instanceof RunOutcome.NeedsMemory needs) {
      // Doubling bounds the restarts of a job that learns its size bit by bit.
      task.neededBytes = Math.min(memory.limitBytes, 2 * Math.max(needs.bytes(), task.neededBytes));
    } else if (!(end.outcome instanceof RunOutcome.Deferred)) {
      if (task.setbacks++ == 0) {
        task.firstSetbackNanos = System.nanoTime();
      }
      task.notBeforeNanos =
          System.nanoTime() + Backoff.delay(FIRST_RETRY, LONGEST_RETRY, task.setbacks).toNanos();
    }
  }
}
