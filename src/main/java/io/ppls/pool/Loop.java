package io.ppls.pool;

import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntConsumer;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/** Numbered tasks that any thread may claim. After a failure the rest are skipped. */
final class Loop {
  private final int count;
  private final IntSupplier startLimit;
  private final IntConsumer task;
  private final Runnable checkpoint;
  private final AtomicInteger next = new AtomicInteger();
  private final Semaphore ended = new Semaphore(0);
  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();

  /** Only tasks numbered below {@code startLimit} may start. It must rise as tasks end. */
  Loop(int count, IntSupplier startLimit, IntConsumer task, Runnable checkpoint) {
    this.startLimit = startLimit;
    this.count = count;
    this.task = task;
    this.checkpoint = checkpoint;
  }

  /** Runs tasks until none can be claimed, calling for help before each. */
  void work(Runnable callForHelp) {
    for (int index = claim(); index >= 0; index = claim()) {
      try {
        if (failure.get() == null) {
          callForHelp.run();
          checkpoint.run();
          task.accept(index);
        }
      } catch (RuntimeException | Error thrown) {
        failure.compareAndSet(null, thrown);
      } finally {
        ended.release();
      }
    }
  }

  boolean hasClaimableTask() {
    return next.get() < limit();
  }

  boolean isDone() {
    return ended.availablePermits() == count;
  }

  void awaitDone() {
    ended.acquireUninterruptibly(count);
  }

  void rethrowFailure() {
    Throwable thrown = failure.get();
    if (thrown instanceof RuntimeException exception) {
      throw exception;
    }
    if (thrown instanceof Error error) {
      throw error;
    }
  }

  /**
   * Returns a task's number, or -1. After -1 a thread may leave, because the thread that raises the
   * limit goes on working and calls for help.
   */
  private int claim() {
    int limit = limit();
    int index = next.getAndUpdate(first -> first < limit ? first + 1 : first);
    return index < limit ? index : -1;
  }

  private int limit() {
    return failure.get() == null ? Math.min(count, startLimit.getAsInt()) : count;
  }
}
