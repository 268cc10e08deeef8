package io.ppls.job;

import io.ppls.auto.AutoSearch;
import io.ppls.avro.FitResult;
import io.ppls.avro.FitSpec;
import io.ppls.avro.Timings;
import io.ppls.data.ColumnSummary;
import io.ppls.diagnostics.Diagnosis;
import io.ppls.diagnostics.Novelty;
import io.ppls.pool.Compute;
import io.ppls.selection.Search;
import io.ppls.spec.CheckedSpec;
import io.ppls.spec.Limits;
import io.ppls.spec.SpecCheck;
import io.ppls.table.Table;
import java.util.List;
import java.util.function.DoubleConsumer;

/** A spec checked against a table: sized, and ready to run. */
public final class FitPlan {
  /** For what no estimate counts: records, lambdas, and the headers of small arrays. */
  private static final double FIXED_BYTES = 1e6;

  private final CheckedSpec spec;
  private final long planningNanos;

  private FitPlan(CheckedSpec spec, long planningNanos) {
    this.spec = spec;
    this.planningNanos = planningNanos;
  }

  /** Checks and sizes a fit without doing any of its arithmetic, or throws a JobException. */
  public static FitPlan of(FitSpec spec, Table table, Limits limits) {
    return of(spec, table, limits, /* allowsStretches= */ true);
  }

  /** Without stretches, the model is one that format 1 can hold. */
  static FitPlan of(FitSpec spec, Table table, Limits limits, boolean allowsStretches) {
    long start = System.nanoTime();
    CheckedSpec checked = CheckedSpec.of(spec, table, limits, allowsStretches);
    SpecCheck.withinLimit(
        (double) checked.plan().problem().fits(), Integer.MAX_VALUE, "fits", "limits.folds");
    FitPlan plan = new FitPlan(checked, System.nanoTime() - start);
    SpecCheck.withinLimit(plan.work(), limits.maxWork(), "multiply-adds to do", "limits.work");
    return plan;
  }

  /** The same plan by every route that can carry it out, to compare them. */
  public List<FitPlan> alternatives() {
    return spec.plan().alternatives().stream()
        .map(other -> new FitPlan(spec.withPlan(other), planningNanos))
        .toList();
  }

  /** The planner's estimate of the time, in multiply-adds. */
  public double work() {
    return spec.auto().map(AutoSearch::work).orElseGet(spec.plan()::work);
  }

  /** Whether only format 2 can hold the model. */
  public boolean needsStretches() {
    return spec.needsStretches();
  }

  /** Throws the JobException that {@link #run} would for a missing or unusable value. */
  public void checkValues() {
    spec.plan().problem().checkedSummary(Compute.onCallingThread());
  }

  public String route() {
    return spec.plan().route().name();
  }

  /** An upper estimate of the heap that {@link #run} needs besides the table. */
  public long memoryBytes(int threads) {
    if (spec.auto().isPresent()) {
      return (long)
          (FIXED_BYTES
              + spec.auto().get().bytes(threads)
              + Novelty.bytes(spec.plan().problem(), threads));
    }
    return (long)
        (FIXED_BYTES
            + Math.max(
                spec.plan().bytes(threads),
                Diagnosis.bytes(spec.plan(), spec.jackknife(), threads)));
  }

  /**
   * Fits, or throws a JobException. The caller adds labels, origin, digest and the other times.
   *
   * @param progress hears the share of fits done, from one thread at a time
   */
  public FitResult run(String jobId, Compute compute, DoubleConsumer progress) {
    long start = System.nanoTime();
    FitResult result =
        spec.auto()
            .map(auto -> blend(auto, jobId, compute, progress))
            .orElseGet(() -> search(jobId, compute, progress));
    result.setTimings(new Timings(0.0, 0.0, (planningNanos + System.nanoTime() - start) / 1e6));
    return result;
  }

  private FitResult search(String jobId, Compute compute, DoubleConsumer progress) {
    Search search = spec.plan().run(compute, progress);
    return new FitRecords(spec, search, Diagnosis.of(search, spec.jackknife(), compute))
        .result(jobId, compute);
  }

  private FitResult blend(AutoSearch auto, String jobId, Compute compute, DoubleConsumer progress) {
    ColumnSummary summary = spec.plan().problem().checkedSummary(compute);
    ColumnSummary ranges = summary.hasGaps() ? ColumnSummary.withoutGaps(spec.data()) : summary;
    return new AutoRecords(spec, auto, auto.run(compute, progress), ranges).result(jobId, compute);
  }
}
