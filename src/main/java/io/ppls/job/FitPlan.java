package io.ppls.job;

import io.ppls.avro.FitResult;
import io.ppls.avro.FitSpec;
import io.ppls.avro.Timings;
import io.ppls.diagnostics.Diagnosis;
import io.ppls.diagnostics.FailedScans;
import io.ppls.error.FitWarning;
import io.ppls.evaluation.Evaluation;
import io.ppls.evaluation.TestSet;
import io.ppls.format.Format;
import io.ppls.learner.Fit;
import io.ppls.pool.Compute;
import io.ppls.records.ResultWriter;
import io.ppls.result.Result;
import io.ppls.source.LoadedData;
import io.ppls.spec.CheckedSpec;
import io.ppls.spec.Limits;
import io.ppls.spec.SpecCheck;
import io.ppls.spec.TableChoice;
import io.ppls.table.Table;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleConsumer;

/** A spec checked against a table: sized, and ready to run. */
public record FitPlan(CheckedSpec spec, long planningNanos) {
  /** Covers what no estimate counts: records, lambdas, and the headers of small arrays. */
  private static final double FIXED_BYTES = 1e6;

  /** Checks and sizes a fit without doing any of its arithmetic, or throws a JobException. */
  public static FitPlan of(FitSpec spec, Table table, Limits limits) {
    return of(new LoadedData(spec, table, List.of()), limits, Format.CURRENT);
  }

  public static FitPlan of(LoadedData data, Limits limits, Format format) {
    long start = System.nanoTime();
    CheckedSpec checked =
        CheckedSpec.of(data.spec(), data.table(), data.transfer(), limits, format);
    SpecCheck.withinLimit(
        checked.plan().work(), limits.maxWork(), "multiply-adds to do", "limits.work");
    return new FitPlan(checked, System.nanoTime() - start);
  }

  /** The estimated time, in multiply-adds. */
  public double work() {
    return spec.plan().work();
  }

  /** Throws the JobException that {@link #run} would for a missing or unusable value. */
  public void checkValues() {
    spec.features().checkedSummary(spec.data(), Compute.onCallingThread());
  }

  /** An upper estimate of the heap that {@link #run} needs besides the table. */
  public long memoryBytes(int threads) {
    double ofScans = spec.hasSpectra() ? FailedScans.bytes(spec.data(), spec.folds(), threads) : 0;
    return (long) (FIXED_BYTES + spec.plan().bytes(threads) + ofScans);
  }

  /**
   * Fits, or throws a JobException. The caller adds labels, origin, digest and the other times.
   *
   * @param ofReading the warnings that reading the table gave
   * @param progress is told the share of the work that is done, by one thread at a time
   */
  public FitResult run(
      String jobId, List<FitWarning> ofReading, Compute compute, DoubleConsumer progress) {
    long start = System.nanoTime();
    Fit fit = spec.plan().run(compute, progress);
    Result result =
        compute.both(
            () -> diagnosis(fit, compute),
            () -> new DataWarnings(spec, fit).ofValues(compute),
            (diagnosis, ofData) ->
                new ResultAssembly(spec, fit, diagnosis).result(jobId, ofReading, ofData, compute));
    TableChoice table = spec.choice();
    if (table.rows().test().length > 0) {
      result =
          new Evaluation(
                  TestSet.of(
                      result,
                      table.table(),
                      table.rows().test(),
                      table.labels(),
                      Optional.empty(),
                      compute))
              .addedToResult();
    }
    FitResult record = ResultWriter.write(result);
    record.setTimings(new Timings(0.0, 0.0, (planningNanos + System.nanoTime() - start) / 1e6));
    return record;
  }

  private Diagnosis diagnosis(Fit fit, Compute compute) {
    Diagnosis diagnosis = fit.diagnosis().apply(compute);
    return spec.hasSpectra()
        ? diagnosis.despiteFailedScans(
            fit.model(), spec.data(), spec.folds(), fit.sample(), compute)
        : diagnosis;
  }
}
