package io.ppls.testing;

import static java.util.Objects.requireNonNull;

import io.ppls.avro.FitResult;
import io.ppls.job.FitPlan;
import io.ppls.pool.ComputePool;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;
import java.lang.management.MemoryUsage;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;

/** Measures a fit's live heap, by full collections at its checkpoints. It can only fall short. */
public final class PeakHeap {
  private final AtomicLong peak = new AtomicLong();
  private long dueNanos = System.nanoTime();

  private PeakHeap() {}

  /** Beyond what was alive before. The collections take about a third of the time. */
  public static long bytes(FitPlan plan, int threads) {
    long before = liveBytes();
    PeakHeap probe = new PeakHeap();
    try (ComputePool pool = new ComputePool(threads)) {
      FitResult result = pool.run(probe::sample, compute -> plan.run("peak", compute, share -> {}));
      probe.peak.accumulateAndGet(liveBytes(), Math::max);
      requireNonNull(result.getModel());
    }
    return probe.peak.get() - before;
  }

  private synchronized void sample() {
    long start = System.nanoTime();
    if (start - dueNanos > 0) {
      peak.accumulateAndGet(liveBytes(), Math::max);
      dueNanos = start + 3 * (System.nanoTime() - start);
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
