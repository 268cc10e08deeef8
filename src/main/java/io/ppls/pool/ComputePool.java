package io.ppls.pool;

import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.LongConsumer;

/**
 * Lets a fixed number of threads do arithmetic at once, and has jobs take turns.
 *
 * <p>A thread computes only while it holds a permit. At a checkpoint it gives the permit up if its
 * turn is over and another thread waits, so a short job never waits for a long one to end.
 */
public final class ComputePool implements AutoCloseable {
  private static final long TURN_NANOS = 10_000_000;

  /** About what it takes to put a thread to sleep and wake it. */
  private static final long SPIN_NANOS = 100_000;

  private final int threads;
  private final Semaphore permits;
  private final ThreadLocal<Long> acquiredAtNanos = ThreadLocal.withInitial(System::nanoTime);
  private final ExecutorService helpers = Executors.newCachedThreadPool(ComputePool::daemon);

  public ComputePool(int threads) {
    this.threads = threads;
    this.permits = new Semaphore(threads, /* fair= */ true);
  }

  /**
   * Runs a job on the calling thread, once a permit is free.
   *
   * @param stopCheck runs at every checkpoint, on any of the job's threads, and must be quick;
   *     whatever it throws ends the job and is thrown from here
   */
  public <T> T run(Runnable stopCheck, Function<Compute, T> job) {
    return run(stopCheck, nanos -> {}, job);
  }

  /**
   * Like {@link #run(Runnable, Function)}.
   *
   * @param waitedNanos receives each span in which other jobs had all the permits, before the next
   *     stop check; its calls never overlap
   */
  public <T> T run(Runnable stopCheck, LongConsumer waitedNanos, Function<Compute, T> job) {
    JobPermits own = new JobPermits(this, waitedNanos);
    own.acquire();
    try {
      stopCheck.run();
      return job.apply(new Compute(this, own, stopCheck));
    } finally {
      own.release();
    }
  }

  public int threads() {
    return threads;
  }

  /** How many threads are computing now. */
  public int busyThreads() {
    return threads - permits.availablePermits();
  }

  @Override
  public void close() {
    helpers.shutdown();
  }

  void startHelper(JobPermits own, Runnable work) {
    helpers.execute(
        () -> {
          own.acquire();
          try {
            work.run();
          } finally {
            own.release();
          }
        });
  }

  boolean hasWaitingThreads() {
    return permits.hasQueuedThreads();
  }

  boolean isTurnOver() {
    return hasWaitingThreads() && System.nanoTime() - acquiredAtNanos.get() > TURN_NANOS;
  }

  /** Spins briefly, unless another thread wants the permit. Returns whether the condition held. */
  boolean spinUntil(BooleanSupplier condition) {
    long start = System.nanoTime();
    while (!condition.getAsBoolean()) {
      if (hasWaitingThreads() || System.nanoTime() - start > SPIN_NANOS) {
        return false;
      }
      Thread.onSpinWait();
    }
    return true;
  }

  void acquire() {
    permits.acquireUninterruptibly();
    acquiredAtNanos.set(System.nanoTime());
  }

  void release() {
    permits.release();
  }

  private static Thread daemon(Runnable work) {
    Thread thread = new Thread(work, "ppls-compute");
    thread.setDaemon(true);
    // A task's errors reach its job. Between tasks, a full heap only costs the job a helper.
    thread.setUncaughtExceptionHandler(
        (helper, thrown) -> {
          if (!(thrown instanceof OutOfMemoryError)) {
            helper.getThreadGroup().uncaughtException(helper, thrown);
          }
        });
    return thread;
  }
}
