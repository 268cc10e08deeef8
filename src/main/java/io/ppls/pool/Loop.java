package io.ppls.pool;

import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** Numbered tasks that any thread may claim. After a failure the rest are skipped. */
final class Loop {
  private final int count;
  private final IntConsumer task;
  private final Runnable checkpoint;
  private final AtomicInteger next = new AtomicInteger();
  private final Semaphore ended = new Semaphore(0);
  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();

  Loop(int count, IntConsumer task, Runnable checkpoint) {
    this.count = count;
    this.task = task;
    this.checkpoint = checkpoint;
  }

  /** Runs tasks until none is unclaimed, calling for help before each. */
  void work(Runnable callForHelp) {
    for (int index = next.getAndIncrement(); index < count; index = next.getAndIncrement()) {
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

  boolean hasUnclaimedTasks() {
    return next.get() < count;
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
}
