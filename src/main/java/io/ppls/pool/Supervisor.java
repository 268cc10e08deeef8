package io.ppls.pool;

import static io.ppls.error.ErrorCode.MEMORY_LIMIT;

import io.ppls.error.JobException;
import io.ppls.error.Numbers;
import java.util.concurrent.atomic.AtomicLong;

/** Decides how much memory a job gets, and when it must stop. */
public interface Supervisor {
  /** Asks for more heap before it is allocated. Throws if the job cannot have it. */
  void reserve(long bytes);

  /** Throws if the job should stop. Called often, from any of the job's threads. */
  void check();

  /** Receives the estimated multiply-adds before any is done. Throws if the job must not go on. */
  default void planned(double work) {}

  /** Receives a span for which the job stood still, because other jobs had all the threads. */
  default void waited(long nanos) {}

  /** Receives the share of the fits that are done. */
  default void progress(double share) {}

  /** Supervises a job that may use up to {@code limitBytes} of heap, and has no deadline. */
  static Supervisor withHeap(long limitBytes) {
    AtomicLong reserved = new AtomicLong();
    return new Supervisor() {
      @Override
      public void reserve(long bytes) {
        if (reserved.addAndGet(bytes) > limitBytes) {
          throw new JobException(
              MEMORY_LIMIT,
              "This needs an estimated %s of memory or more, and the limit is %s. Make it smaller, or give Java more heap (JAVA_OPTS=-Xmx...).",
              Numbers.megabytes((double) reserved.get()),
              Numbers.megabytes((double) limitBytes));
        }
      }

      @Override
      public void check() {}
    };
  }

  static Supervisor withWholeHeap() {
    return withHeap(Runtime.getRuntime().maxMemory());
  }
}
