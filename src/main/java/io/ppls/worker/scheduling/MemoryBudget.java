package io.ppls.worker.scheduling;

import static io.ppls.error.ErrorCode.MEMORY_LIMIT;

import io.ppls.error.JobException;
import io.ppls.error.Numbers;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The heap that running jobs share. A job never waits for memory while it holds some, since two
 * could wait for each other: it gives all back, and starts again when there is enough.
 */
public final class MemoryBudget {
  /** Stops a job until more memory is free. As a cancellation, it is never taken for a failure. */
  public static final class Shortage extends CancellationException {
    private static final long serialVersionUID = 1;

    public final long neededBytes;

    Shortage(long neededBytes) {
      this.neededBytes = neededBytes;
    }
  }

  public final long limitBytes;
  private final AtomicLong reservedBytes = new AtomicLong();

  public MemoryBudget(long limitBytes) {
    this.limitBytes = limitBytes;
  }

  public long reservedBytes() {
    return reservedBytes.get();
  }

  Optional<Lease> lease(long bytes) {
    return take(bytes) ? Optional.of(new Lease(bytes)) : Optional.empty();
  }

  private boolean take(long bytes) {
    return reservedBytes.getAndUpdate(held -> held + bytes <= limitBytes ? held + bytes : held)
            + bytes
        <= limitBytes;
  }

  /** The memory that is reserved for one job. */
  public final class Lease {
    private final AtomicLong held;
    private long used;

    private Lease(long bytes) {
      this.held = new AtomicLong(bytes);
    }

    public long heldBytes() {
      return held.get();
    }

    public long usedBytes() {
      return used;
    }

    /** Counts more bytes as used, and grows the lease if needed. The job's thread calls it. */
    public void use(long bytes) {
      used += Math.min(bytes, Long.MAX_VALUE / 4);
      if (used > limitBytes) {
        throw new JobException(
            MEMORY_LIMIT,
            "The job needs an estimated %s of memory or more, and this worker's limit is %s. Make the job smaller, or give the worker more heap.",
            Numbers.megabytes((double) used),
            Numbers.megabytes((double) limitBytes));
      }
      long more = used - held.get();
      if (more > 0) {
        if (!take(more)) {
          throw new Shortage(used);
        }
        held.addAndGet(more);
      }
    }

    void release() {
      reservedBytes.addAndGet(-held.getAndSet(0));
    }
  }
}
