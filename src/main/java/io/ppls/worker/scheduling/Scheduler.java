package io.ppls.worker.scheduling;

import static io.ppls.worker.scheduling.TaskState.ADMITTED;
import static io.ppls.worker.scheduling.TaskState.DONE;
import static io.ppls.worker.scheduling.TaskState.DROPPED;
import static io.ppls.worker.scheduling.TaskState.LENT;
import static io.ppls.worker.scheduling.TaskState.RUNNING;
import static io.ppls.worker.scheduling.TaskState.WAITING;
import static io.ppls.worker.scheduling.TaskState.YIELDING;
import static java.util.Objects.requireNonNull;

import io.ppls.cluster.Checkpoint.JobState;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;

/**
 * Decides which tasks run when, and runs each on a thread of its own. The compute pool bounds how
 * many of them compute at once. Only the poll thread calls the scheduler.
 */
public final class Scheduler implements AutoCloseable {
  /** Runs one task, and throws nothing. */
  public interface Handler {
    RunOutcome run(Task task, MemoryBudget.Lease lease);
  }

  /**
   * A snapshot for other threads.
   *
   * @param active how many tasks hold memory, because they run or are about to
   * @param plannedWork the multiply-adds of each waiting task for which they are known
   * @param recentWork the moving average of the multiply-adds of recent jobs
   */
  public record Load(
      List<Task> running,
      int active,
      int waiting,
      int retrying,
      double[] plannedWork,
      double recentWork) {
    public static final Load NONE = new Load(List.of(), 0, 0, 0, new double[0], 0);
  }

  private record EndedRun(Task task, RunOutcome outcome) {}

  /** A guess at a small job's needs. The job reserves more once it is decoded. */
  private static final long FIRST_GUESS_BYTES = 1 << 20;

  /** The weight of the latest job in the moving average of work. */
  private static final double LATEST_WEIGHT = 0.1;

  /** A job of more multiply-adds than this is long. It takes tens of seconds on one thread. */
  private static final double LONG_WORK = 3e11;

  private static final Backoff RETRY = new Backoff(Duration.ofMillis(500), Duration.ofSeconds(30));

  private final Handler handler;
  private final MemoryBudget memory;
  private final WorkerLimits limits;
  private final ExecutorService threads =
      Executors.newCachedThreadPool(DaemonThreads.named("ppls-job"));
  private final BlockingQueue<EndedRun> ended = new LinkedBlockingQueue<>();

  /** Oldest first. A dropped task stays until its thread has ended, as it still uses memory. */
  private final Set<Task> tasks = new LinkedHashSet<>();

  private final Map<Task, MemoryBudget.Lease> leases = new HashMap<>();
  private final Set<Task> longSlots = new HashSet<>();
  private double recentWork;

  public Scheduler(Handler handler, MemoryBudget memory, WorkerLimits limits) {
    this.handler = handler;
    this.memory = memory;
    this.limits = limits;
  }

  public void add(Task task) {
    task.neededBytes = Math.min(memory.limitBytes, FIRST_GUESS_BYTES + 3 * task.bytes());
    tasks.add(task);
  }

  /** The matching tasks that have not been dropped, oldest first. */
  public List<Task> tasks(Predicate<Task> which) {
    return tasks.stream().filter(task -> task.state() != DROPPED && which.test(task)).toList();
  }

  public boolean hasRoomForRecords() {
    return tasks.stream().mapToLong(Task::bytes).sum() < limits.intakeBytes();
  }

  /** Tasks that wait for a retry or a slot do not count, so that they hold up no others. */
  public boolean hasEnoughWaiting() {
    return tasks(task -> task.state() == WAITING && task.retries == 0 && !isLong(task)).size()
        >= limits.maxRunning();
  }

  /**
   * Reserves memory for the tasks that may start, oldest first, and records their attempts. Younger
   * tasks overtake one that does not fit, but only while it would have to wait for older ones
   * anyway, so it never starves.
   */
  public void admit() {
    assignLongSlots();
    long olderBytes = 0;
    boolean blocked = false;
    for (Task task : tasks) {
      boolean mayStart = task.needsNoFit() || (!blocked && hasTurn(task));
      if (task.state() == WAITING && task.isDue(RETRY) && mayStart) {
        // A job that is suspected of killing workers takes all the memory, so that it runs alone.
        long bytes = limits.isolates(task) ? memory.limitBytes : task.neededBytes;
        Optional<MemoryBudget.Lease> lease = memory.lease(bytes);
        if (lease.isPresent()) {
          leases.put(task, lease.get());
          task.moveTo(ADMITTED);
          // Publishing that a job is given up is not another attempt at it.
          task.recordAs(limits.givesUp(task) ? JobState.WAITING : JobState.RUNNING);
        } else if (olderBytes + bytes <= memory.limitBytes) {
          blocked = true;
        }
      }
      olderBytes += leases.containsKey(task) ? leases.get(task).heldBytes() : 0;
    }
  }

  /** To be called once the attempts that {@link #admit} recorded are committed. */
  public void startAdmitted() {
    for (Task task : tasks(each -> each.state() == ADMITTED)) {
      MemoryBudget.Lease lease = requireNonNull(leases.get(task));
      task.moveTo(RUNNING);
      threads.execute(() -> ended.add(new EndedRun(task, run(task, lease))));
    }
  }

  /**
   * Waits up to {@code timeout} for a run to end, and returns the results of all that have. Tasks
   * that must run again go back to waiting.
   */
  public List<Publication> collect(Duration timeout) throws InterruptedException {
    List<EndedRun> runs = new ArrayList<>();
    Optional.ofNullable(ended.poll(timeout.toNanos(), TimeUnit.NANOSECONDS)).ifPresent(runs::add);
    ended.drainTo(runs);
    List<Publication> results = new ArrayList<>();
    for (EndedRun run : runs) {
      Task task = run.task;
      release(task);
      if (task.work > 0) {
        recentWork += (recentWork == 0 ? 1 : LATEST_WEIGHT) * (task.work - recentWork);
      }
      if (task.state() != DROPPED && run.outcome instanceof RunOutcome.Finished finished) {
        forget(task, DONE);
        results.add(finished.publication());
      } else if (task.state() == DROPPED || task.state() == LENT) {
        forget(task, DROPPED);
      } else {
        requeue(task, run.outcome);
      }
    }
    return results;
  }

  /** Lets go of a task without a result. If it is running, it stops at its next checkpoint. */
  public void drop(Task task) {
    if (task.state().isRunning()) {
      task.moveTo(DROPPED);
    } else {
      release(task);
      forget(task, DROPPED);
    }
  }

  public int activeCount() {
    return leases.size();
  }

  public Load load() {
    return new Load(
        tasks(task -> task.state().isRunning()),
        leases.size(),
        tasks.size() - leases.size(),
        tasks(task -> task.retries > 0).size(),
        tasks(task -> !leases.containsKey(task) && task.work > 0).stream()
            .mapToDouble(task -> task.work)
            .toArray(),
        recentWork);
  }

  @Override
  public void close() {
    tasks(task -> true).forEach(this::drop);
    threads.shutdown();
  }

  /**
   * Only a few long jobs run at once. More would slow each other down, and a job that has started
   * cannot move to an idle worker.
   */
  private void assignLongSlots() {
    for (Task task : tasks(each -> isLong(each) && !longSlots.contains(each))) {
      if (longSlots.size() < limits.maxLong()) {
        longSlots.add(task);
      } else if (task.state() == RUNNING && !task.needsNoFit()) {
        task.moveTo(YIELDING);
      } else if (task.state() == LENT) {
        drop(task);
      }
    }
  }

  private boolean hasTurn(Task task) {
    return leases.size() < limits.maxRunning() && (!isLong(task) || longSlots.contains(task));
  }

  private static boolean isLong(Task task) {
    return task.work > LONG_WORK;
  }

  private RunOutcome run(Task task, MemoryBudget.Lease lease) {
    try {
      return handler.run(task, lease);
    } catch (OutOfMemoryError whileReportingAFailure) {
      return new RunOutcome.NeedsMemory(memory.limitBytes);
    }
  }

  private void requeue(Task task, RunOutcome outcome) {
    if (outcome instanceof RunOutcome.NeedsMemory needs) {
      // Doubling bounds the restarts of a job that learns its size bit by bit.
      task.neededBytes = Math.min(memory.limitBytes, 2 * Math.max(needs.bytes(), task.neededBytes));
    } else if (outcome instanceof RunOutcome.RetryLater) {
      task.countRetry();
    }
    task.moveTo(WAITING);
    task.recordAs(JobState.WAITING);
  }

  private void release(Task task) {
    Optional.ofNullable(leases.remove(task)).ifPresent(MemoryBudget.Lease::release);
    longSlots.remove(task);
  }

  private void forget(Task task, TaskState last) {
    task.moveTo(last);
    tasks.remove(task);
  }
}
