package io.ppls.pool;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.function.BinaryOperator;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;

/** One job's use of the pool. Loops may nest. */
public final class Compute {
  private final ComputePool pool;
  private final Runnable stopCheck;
  private final Semaphore spareHelpers;

  Compute(ComputePool pool, Runnable stopCheck) {
    this.pool = pool;
    this.stopCheck = stopCheck;
    this.spareHelpers = new Semaphore(pool.threads() - 1);
  }

  /** For small work outside any pool, such as a prediction. */
  public static Compute onCallingThread() {
    return new Compute(new ComputePool(1), () -> {});
  }

  /** Where the job may be stopped, or asked to wait its turn. Call it every few milliseconds. */
  public void checkpoint() {
    pool.takeTurns();
    stopCheck.run();
  }

  /** Runs tasks 0 to count - 1 on as many threads as are free, and returns when all are done. */
  public void forEach(int count, IntConsumer task) {
    if (count == 1) {
      task.accept(0);
      return;
    }
    Loop loop = new Loop(count, task, this::checkpoint);
    loop.work(() -> recruit(loop));
    if (!loop.isDone()) {
      pool.stand();
      loop.awaitDone();
      pool.sit();
    }
    loop.rethrowFailure();
  }

  /**
   * Runs tasks side by side but hands their results over one at a time, in order, so that a sum of
   * them does not depend on the number of threads.
   */
  public <T> void inOrder(int count, IntFunction<T> task, Consumer<T> sink) {
    Sequencer<T> sequencer = new Sequencer<>(sink);
    forEach(count, index -> sequencer.offer(index, task.apply(index)));
  }

  /** Runs one or more tasks side by side and merges their results in order. */
  public <T> T reduce(int count, IntFunction<T> task, BinaryOperator<T> merge) {
    if (count == 1) {
      return task.apply(0);
    }
    List<T> total = new ArrayList<>(1);
    inOrder(
        count,
        task,
        next -> total.add(total.isEmpty() ? next : merge.apply(total.remove(0), next)));
    return total.get(0);
  }

  /** Runs tasks side by side and lists their results. */
  public <T> List<T> map(int count, IntFunction<T> task) {
    List<T> results = new ArrayList<>(count);
    inOrder(count, task, results::add);
    return results;
  }

  private void recruit(Loop loop) {
    if (loop.hasUnclaimedTasks() && spareHelpers.tryAcquire()) {
      pool.startHelper(
          () -> {
            try {
              loop.work(() -> recruit(loop));
            } finally {
              spareHelpers.release();
            }
          });
    }
  }
}
