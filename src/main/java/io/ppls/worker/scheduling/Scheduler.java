package io.ppls.worker.scheduling;

import static io.ppls.error.Names.quote;
import static io.ppls.worker.scheduling.TaskState.ADMITTED;
import static io.ppls.worker.scheduling.TaskState.DONE;
import static io.ppls.worker.scheduling.TaskState.DROPPED;
import static io.ppls.worker.scheduling.TaskState.LENT;
import static io.ppls.worker.scheduling.TaskState.RUNNING;
import static io.ppls.worker.scheduling.TaskState.WAITING;
import static java.util.Objects.requireNonNull;

import io.ppls.cluster.Checkpoint.JobState;
import io.ppls.cluster.JobHeaders;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decides which tasks run when, and runs each on a thread of its own. A job's size is known only
 * once it is planned, so many may start. The short ones run to their end, and the others go back to
 * waiting unless {@link Slots} lets them go on. Only the poll thread calls the scheduler.
 */
public final class Scheduler implements AutoCloseable {
  /** Runs one task, and throws nothing. */
  public interface Handler {
    RunOutcome run(Task task, Grant grant);
  }

  /**
   * What one run may use.
   *
   * @param mayFit is asked once the task's work is known; if it says no, the run must stop
   */
  public record Grant(MemoryBudget.Lease lease, BooleanSupplier mayFit) {}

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

  private static final Logger LOG = LoggerFactory.getLogger(Scheduler.class);

  /** A guess at a small job's needs. The job reserves more once it is decoded. */
  private static final long FIRST_GUESS_BYTES = 1 << 20;

  /** The weight of the latest job in the moving average of work. */
  private static final double LATEST_WEIGHT = 0.1;

  private static final Backoff RETRY = new Backoff(Duration.ofMillis(500), Duration.ofSeconds(30));

  private final Handler handler;
  private final MemoryBudget memory;
  private final WorkerLimits limits;
  private final ExecutorService threads =
      Executors.newCachedThreadPool(DaemonThreads.named("ppls-job"));
  private final BlockingQueue<EndedRun> ended = new LinkedBlockingQueue<>();

  /** A dropped task stays until its thread has ended, as it still uses memory. */
  private final NavigableSet<Task> tasks = new ConcurrentSkipListSet<>(Task.ORDER);

  private final Map<Task, MemoryBudget.Lease> leases = new HashMap<>();
  private final Slots slots;
  private long arrivals;
  private boolean reportedBadPriority;
  private double recentWork;

  public Scheduler(Handler handler, MemoryBudget memory, WorkerLimits limits) {
    this.handler = handler;
    this.memory = memory;
    this.limits = limits;
    this.slots = new Slots(tasks, limits);
  }

  public void add(Task task) {
    task.neededBytes = Math.min(memory.limitBytes, FIRST_GUESS_BYTES + 3 * task.bytes());
    task.priority = priorityOf(task);
    task.arrival = arrivals++;
    tasks.add(task);
  }

  /** The matching tasks that have not been dropped, in the order in which they may start. */
  public List<Task> tasks(Predicate<Task> which) {
    return tasks.stream().filter(task -> task.state() != DROPPED && which.test(task)).toList();
  }

  public boolean hasRoomForRecords() {
    return tasks.stream().mapToLong(Task::bytes).sum() < limits.intakeBytes();
  }

  /** Tasks that wait for a retry or a slot do not count, so that they hold up no others. */
  public boolean hasEnoughWaiting() {
    return tasks(task -> task.state() == WAITING && task.retries == 0 && !task.needsSlot()).size()
        >= limits.maxRunning();
  }

  /** Reserves memory and slots for the tasks that may start, and records their attempts. */
  public void admit() {
    slots.reassign(task -> !leases.containsKey(task), this::admitInOrder);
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
      long usedBytes = requireNonNull(leases.get(task)).usedBytes();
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
        requeue(task, run.outcome, usedBytes);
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
   * Later tasks overtake one that does not fit in memory, but only while it would have to wait for
   * earlier ones anyway, so it never starves.
   */
  private void admitInOrder() {
    long earlierBytes = 0;
    boolean blocked = false;
    for (Task task : tasks) {
      if (task.state() == WAITING
          && task.isDue(RETRY)
          && (task.needsNoFit() || (!blocked && hasRoomFor(task)))) {
        // A job that is suspected of killing workers takes all the memory, so that it runs alone.
        long bytes = limits.isolates(task) ? memory.limitBytes : task.neededBytes;
        Optional<MemoryBudget.Lease> lease = memory.lease(bytes);
        if (lease.isPresent()) {
          leases.put(task, lease.get());
          slots.take(task);
          task.moveTo(ADMITTED);
          // Publishing that a job is given up is not another attempt at it.
          task.recordAs(limits.givesUp(task) ? JobState.WAITING : JobState.RUNNING);
        } else if (earlierBytes + bytes <= memory.limitBytes) {
          blocked = true;
        }
      }
      earlierBytes += leases.containsKey(task) ? leases.get(task).heldBytes() : 0;
    }
  }

  private boolean hasRoomFor(Task task) {
    return leases.size() < limits.maxRunning() && slots.isFreeFor(task);
  }

  private int priorityOf(Task task) {
    OptionalInt priority = JobHeaders.priority(task.record.headers());
    if (priority.isEmpty() && !reportedBadPriority) {
      reportedBadPriority = true;
      LOG.warn(
          "The header {} of job {} is not a whole number as text, such as 5 or -1. It counts as 0, as will any more like it.",
          JobHeaders.PRIORITY,
          quote(task.name()));
    }
    return priority.orElse(0);
  }

  private RunOutcome run(Task task, MemoryBudget.Lease lease) {
    try {
      return handler.run(task, new Grant(lease, () -> slots.take(task)));
    } catch (OutOfMemoryError whileReportingAFailure) {
      return new RunOutcome.NeedsMemory(memory.limitBytes);
    }
  }

  private void requeue(Task task, RunOutcome outcome, long usedBytes) {
    if (outcome instanceof RunOutcome.NeedsMemory needs) {
      // Doubling bounds the restarts of a job that learns its size bit by bit.
      task.neededBytes = Math.min(memory.limitBytes, 2 * Math.max(needs.bytes(), task.neededBytes));
    } else if (outcome instanceof RunOutcome.RetryLater) {
      task.countRetry();
    } else {
      task.neededBytes = Math.min(memory.limitBytes, Math.max(task.neededBytes, usedBytes));
    }
    task.moveTo(WAITING);
    task.recordAs(JobState.WAITING);
  }

  private void release(Task task) {
    Optional.ofNullable(leases.remove(task)).ifPresent(MemoryBudget.Lease::release);
  }

  private void forget(Task task, TaskState last) {
    task.moveTo(last);
    tasks.remove(task);
  }
}
