package io.ppls.bench;

import io.ppls.plain.Dense;
import io.ppls.pool.ComputePool;
import io.ppls.testing.Sample;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryType;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;

/** How time and memory follow threads, rows and responses. */
final class Scaling {
  private static final int HEAP_SAMPLES = 40;

  private Scaling() {}

  static void run() {
    System.out.println(
        "workload        1 thread ms  2 threads ms  speed-up  data MB  peak MB  estimate MB");
    for (Workload workload : Workload.values()) {
      Case job = workload.toCase();
      double one = job.seconds(1);
      double two = job.seconds(2);
      System.out.printf(
          "%-15s %11.1f %13.1f %8.2fx %8.1f %8.1f %12.1f%n",
          workload.label(),
          1e3 * one,
          1e3 * two,
          one / two,
          job.dataBytes() / 1e6,
          peakBytes(job, two) / 1e6,
          (job.dataBytes() + job.plan().memoryBytes(2)) / 1e6);
    }
    for (Workload workload : List.of(Workload.PLAIN_TALL, Workload.LARGE_ADDITIVE)) {
      Case small = workload.toCase();
      Case large = Case.of(workload.sample(10 * workload.rows), workload.folds, workload.model);
      double before = small.seconds(2);
      double after = large.seconds(2);
      System.out.printf(
          "%s at ten times the rows: %.1fx the time, %.1fx the memory; two threads give %.2fx%n",
          workload.label(),
          after / before,
          peakBytes(large, after) / peakBytes(small, before),
          large.seconds(1) / after);
    }
    for (Workload workload : Workload.values()) {
      Sample one = workload.sample(workload.rows);
      Sample four =
          new Sample(
              one.x(),
              Dense.matrix(
                  workload.rows,
                  4,
                  (i, r) ->
                      one.y()[i][0] / (r + 1)
                          + 3 * r * Math.sin(one.x()[i][r * workload.predictors / 4])));
      double ratio =
          Case.of(four, workload.folds, workload.model).seconds(2)
              / Case.of(one, workload.folds, workload.model).seconds(2);
      System.out.printf("%s with four responses: %.1fx the time%n", workload.label(), ratio);
    }
  }

  /** The table, plus the most that a full collection at one of the fit's checkpoints left alive. */
  private static double peakBytes(Case job, double seconds) {
    long before = liveBytes();
    AtomicLong peak = new AtomicLong(before);
    AtomicLong dueNanos = new AtomicLong(System.nanoTime());
    Runnable sample =
        () -> {
          synchronized (peak) {
            if (System.nanoTime() - dueNanos.get() > 0) {
              peak.accumulateAndGet(liveBytes(), Math::max);
              dueNanos.set(System.nanoTime() + (long) (1e9 * seconds / HEAP_SAMPLES));
            }
          }
        };
    try (ComputePool pool = new ComputePool(2)) {
      pool.run(sample, compute -> job.plan().run("bench", compute, share -> {}));
    }
    return job.dataBytes() + (double) (peak.get() - before);
  }

  private static long liveBytes() {
    System.gc();
    return ManagementFactory.getMemoryPoolMXBeans().stream()
        .filter(pool -> pool.getType() == MemoryType.HEAP)
        .mapToLong(pool -> pool.getCollectionUsage() == null ? 0 : pool.getUsage().getUsed())
        .sum();
  }
}
