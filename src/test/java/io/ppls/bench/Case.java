package io.ppls.bench;

import io.ppls.Ppls;
import io.ppls.avro.FitJob;
import io.ppls.avro.FitSpec;
import io.ppls.job.FitPlan;
import io.ppls.job.JobRunner;
import io.ppls.pool.ComputePool;
import io.ppls.pool.Supervisor;
import io.ppls.source.JobTables;
import io.ppls.source.UriSource;
import io.ppls.spec.Limits;
import io.ppls.table.Table;
import io.ppls.testing.Sample;

/** A table in memory and what to fit to it. Nothing is kept from one fit to the next. */
record Case(Table table, FitSpec spec) {
  static Case of(Sample sample, int folds, String model) {
    return new Case(
        sample.table(),
        sample.spec(model + ", 'validation': {'scheme': 'INTERLEAVED', 'folds': " + folds + "}"));
  }

  FitPlan plan() {
    return FitPlan.of(spec, table, Limits.NONE);
  }

  FitJob job() {
    return new FitJob("bench", spec, JobTables.pack(table), null, null);
  }

  double dataBytes() {
    return 8.0 * table.rows().length * table.columns().size();
  }

  /** All that a caller of the Java API waits for: unpacking, checks, the fit and the digest. */
  double seconds() {
    FitJob job = job();
    return Stopwatch.warmSeconds(() -> Ppls.fit(job).getModel(), 3);
  }

  /** Times the fit on a given number of threads, which the Java API does not let one choose. */
  double seconds(int threads) {
    return seconds(job(), threads, 3);
  }

  static double seconds(FitJob job, int threads, double budget) {
    try (ComputePool pool = new ComputePool(threads)) {
      JobRunner runner = new JobRunner(pool, Limits.NONE, UriSource.NOWHERE);
      return Stopwatch.warmSeconds(() -> runner.run(job, Supervisor.withWholeHeap()), budget);
    }
  }
}
