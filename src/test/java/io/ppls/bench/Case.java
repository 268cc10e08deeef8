package io.ppls.bench;

import io.ppls.avro.FitSpec;
import io.ppls.job.FitPlan;
import io.ppls.pool.ComputePool;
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

  double dataBytes() {
    return 8.0 * table.rows().length * table.columns().size();
  }

  /** From the table to the finished model, checks and planning included. */
  double seconds(int threads) {
    try (ComputePool pool = new ComputePool(threads)) {
      return Stopwatch.warmSeconds(
          () -> pool.run(() -> {}, compute -> plan().run("bench", compute, share -> {})), 3);
    }
  }
}
