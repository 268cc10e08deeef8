package io.ppls.pool;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;
import java.util.function.BinaryOperator;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.function.IntSupplier;
import java.util.function.Supplier;

/** One job's access to the {@link ComputePool}: it runs parallel loops, which may nest. */
public final class Compute {
  private static final int ROWS_PER_TASK = 16;

  private final ComputePool pool;
  private final JobPermits permits;
  private final Runnable stopCheck;

  /**
   * How many more helper threads may start. A waiting thread adds one until it wakes, so this can
   * be negative for a moment.
   */
  private final AtomicInteger spareHelpers;

  /** The loops that have not ended, outer ones first. */
  private final Queue<Loop> loops = new ConcurrentLinkedQueue<>();

  Compute(ComputePool pool, JobPermits permits, Runnable stopCheck) {
    this.pool = pool;
    this.permits = permits;
    this.stopCheck = stopCheck;
    this.spareHelpers = new AtomicInteger(pool.threads() - 1);
  }

  /** Runs everything on the calling thread, for small work such as a prediction. */
  public static Compute onCallingThread() {
    ComputePool pool = new ComputePool(1);
    return new Compute(pool, new JobPermits(pool, nanos -> {}), () -> {});
  }

  /** The most results of one {@link #inOrder} that are being computed or waiting at once. */
  public static int backlog(int threads) {
    return threads == 1 ? 1 : 2 * threads;
  }

  /** Lets the job be stopped, or yield to another. Call it every few milliseconds. */
  public void checkpoint() {
    if (pool.isTurnOver()) {
      permits.release();
      permits.acquire();
    }
    stopCheck.run();
  }

  /** Runs tasks 0 to count - 1 on as many threads as are free, and returns when all are done. */
  public void forEach(int count, IntConsumer task) {
    run(count, () -> count, task);
  }

  /** Like {@link #forEach}, for steps on single rows, which are too short to be a task each. */
  public void forEachRow(int rows, IntConsumer step) {
    forEach(
        (rows + ROWS_PER_TASK - 1) / ROWS_PER_TASK,
        task -> {
          for (int row = task * ROWS_PER_TASK;
              row < Math.min(rows, (task + 1) * ROWS_PER_TASK);
              row++) {
            step.accept(row);
          }
        });
  }

  /** Runs two tasks, side by side if a thread is free, and joins their results. */
  public <A, B, T> T both(Supplier<A> first, Supplier<B> second, BiFunction<A, B, T> join) {
    List<A> left = new ArrayList<>(1);
    List<B> right = new ArrayList<>(1);
    List<Runnable> tasks = List.of(() -> left.add(first.get()), () -> right.add(second.get()));
    forEach(2, index -> tasks.get(index).run());
    return join.apply(left.get(0), right.get(0));
  }

  /**
   * Runs tasks side by side but hands their results over one at a time, in order, so that a sum of
   * them does not depend on the number of threads. No task starts far ahead of a slow one, or
   * results would pile up behind it.
   */
  public <T> void inOrder(int count, IntFunction<T> task, Consumer<T> sink) {
    Sequencer<T> sequencer = new Sequencer<>(sink);
    int backlog = backlog(pool.threads());
    run(count, () -> sequencer.due() + backlog, index -> sequencer.offer(index, task.apply(index)));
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
    Sequencer<T> sequencer = new Sequencer<>(results::add);
    forEach(count, index -> sequencer.offer(index, task.apply(index)));
    return results;
  }

  private void run(int count, IntSupplier startLimit, IntConsumer task) {
    if (count == 1) {
      task.accept(0);
      return;
    }
    Loop loop = new Loop(count, startLimit, task, this::checkpoint);
    loops.add(loop);
    loop.work(() -> recruit(loop));
    if (!pool.spinUntil(loop::isDone)) {
      // While this thread waits, it lends its place to a helper for the last tasks' inner loops.
      spareHelpers.incrementAndGet();
      permits.release();
      loop.awaitDone();
      spareHelpers.decrementAndGet();
      permits.acquire();
    }
    loops.remove(loop);
    loop.rethrowFailure();
  }

  private void recruit(Loop loop) {
    if (loop.hasClaimableTask()
        && pool.busyThreads() < pool.threads()
        && !pool.hasWaitingThreads()
        && spareHelpers.getAndUpdate(spare -> spare > 0 ? spare - 1 : spare) > 0) {
      pool.startHelper(permits, this::help);
    }
  }

  /**
   * A helper spins briefly after each loop, as the next often starts before a thread could wake.
   */
  private void help() {
    try {
      // A surplus helper leaves, since its task would take memory even without a permit.
      while (pool.spinUntil(() -> outermostOpen().isPresent()) && spareHelpers.get() >= 0) {
        outermostOpen().ifPresent(loop -> loop.work(() -> recruit(loop)));
      }
    } finally {
      spareHelpers.incrementAndGet();
    }
  }

  /** The iterator must not outlive this call, or it would keep an ended loop's memory alive. */
  private Optional<Loop> outermostOpen() {
    for (Loop loop : loops) {
      if (loop.hasClaimableTask()) {
        return Optional.of(loop);
      }
    }
    return Optional.empty();
  }
}
