package io.ppls.testing;

import static java.util.Objects.requireNonNull;

import io.ppls.avro.FitResult;
import io.ppls.job.FitPlan;
import io.ppls.pool.ComputePool;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;
import java.lang.management.MemoryUsage;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongUnaryOperator;

/** Measures a fit's live heap, by full collections at its checkpoints. It can only fall short. */
public final class PeakHeap {
  private final AtomicLong peak = new AtomicLong();
  private long dueNanos = System.nanoTime();

  /** From the length of a collection to the pause before the next, in nanoseconds. */
  private final LongUnaryOperator pause;

  private PeakHeap(LongUnaryOperator pause) {
    this.pause = pause;
  }

  /** Beyond what was alive before. The collections take about a third of the time. */
  public static long bytes(FitPlan plan, int threads) {
    return bytes(plan, threads, new PeakHeap(collection -> 2 * collection));
  }

  /** Collecting so often, for a fit that is shorter than a few collections. */
  public static long bytes(FitPlan plan, int threads, Duration every) {
    return bytes(plan, threads, new PeakHeap(collection -> every.toNanos()));
  }

  private static long bytes(FitPlan plan, int threads, PeakHeap probe) {
    long before = liveBytes();
    try (ComputePool pool = new ComputePool(threads)) {
      FitResult result =
          pool.run(probe::sample, compute -> plan.run("peak", List.of(), compute, share -> {}));
      probe.peak.accumulateAndGet(liveBytes(), Math::max);
      requireNonNull(result.getModel());
    }
    return probe.peak.get() - before;
  }

  private synchronized void sample() {
    long start = System.nanoTime();
    if (start - dueNanos > 0) {
      peak.accumulateAndGet(liveBytes(), Math::max);
      long end = System.nanoTime();
      dueNanos = end + pause.applyAsLong(end - start);
    }
  }

  /** As the collection left it, since other threads allocate again at once. */
  private static long liveBytes() {
    System.gc();
    return ManagementFactory.getMemoryPoolMXBeans().stream()
        .filter(pool -> pool.getType() == MemoryType.HEAP)
        .map(MemoryPoolMXBean::getCollectionUsage)
        .filter(Objects::nonNull)
        .mapToLong(MemoryUsage::getUsed)
        .sum();
  }
}
