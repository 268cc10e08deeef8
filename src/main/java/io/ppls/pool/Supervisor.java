package io.ppls.pool;

import static io.ppls.error.ErrorCode.MEMORY_LIMIT;

import io.ppls.error.JobException;
import io.ppls.error.Numbers;
import java.util.concurrent.atomic.AtomicLong;

/** Whoever runs a job: decides what memory it gets and when it must stop. */
public interface Supervisor {
  /** Asks for more heap before it is allocated. Throws if the job cannot have it. */
  void reserve(long bytes);

  /** Throws if the job should stop. Called often, from any of the job's threads. */
  void check();

  /** Hears the estimated work, in multiply-adds, before any of it is done. */
  default void planned(double work) {}

  /** Hears the share of fits done. */
  default void progress(double share) {}

  /** For a job that has a part of the heap to itself, and no deadline. */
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
