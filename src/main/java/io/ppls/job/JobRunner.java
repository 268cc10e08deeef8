package io.ppls.job;

import static java.util.Objects.requireNonNull;

import io.ppls.avro.FitJob;
import io.ppls.avro.FitResult;
import io.ppls.avro.PreprocessingStep;
import io.ppls.error.JobException;
import io.ppls.format.Format;
import io.ppls.pool.Compute;
import io.ppls.pool.ComputePool;
import io.ppls.pool.Supervisor;
import io.ppls.source.Digests;
import io.ppls.source.JobTables;
import io.ppls.source.LoadedData;
import io.ppls.source.UriSource;
import io.ppls.spec.Limits;
import io.ppls.spec.PlanningMemory;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.Function;

/** The one path from a job to its result, for the worker and the command line alike. */
public record JobRunner(ComputePool pool, Limits limits, UriSource uris, Format format) {
  public JobRunner(ComputePool pool, Limits limits, UriSource uris) {
    this(pool, limits, uris, Format.CURRENT);
  }

  /** Returns a runner whose models are ones that the given format can hold. */
  public JobRunner answeringIn(Format other) {
    return new JobRunner(pool, limits, uris, other);
  }

  /** The oldest format that can hold the model of a job, as far as its inline data can tell. */
  public static Format oldestFormat(FitJob job) {
    List<PreprocessingStep> steps = job.getSpec().getPreprocessing();
    if (steps == null || steps.isEmpty() || job.getData().getUri() != null) {
      return Format.ONE;
    }
    try {
      LoadedData data =
          JobTables.load(job, Limits.NONE, UriSource.NOWHERE, Supervisor.withWholeHeap());
      return FitPlan.of(data.spec(), data.table(), Limits.NONE).spec().oldestFormat();
    } catch (JobException refused) {
      // The worker will say why.
      return Format.ONE;
    }
  }

  /** Throws a JobException if the job fails. */
  public FitResult run(FitJob job, Supervisor supervisor) {

    ByteBuffer packed = job.getData().getPacked();
    if (packed == null) {
      // A download may keep the job waiting, so it takes no thread of the pool yet.
      long start = System.nanoTime();
      LoadedData data = JobTables.load(job, limits, uris, supervisor);
      return run(job.getJobId(), data, millisSince(start), supervisor);
    }
    return withDigest(
        compute -> {
          long start = System.nanoTime();
          LoadedData data = JobTables.load(job, limits, uris, supervisor);
          return fit(job.getJobId(), data, millisSince(start), supervisor, compute);
        },
        compute -> Digests.of(packed, compute),
        supervisor);
  }

  /** Runs a job whose data has been read already. Throws a JobException if the job fails. */
  public FitResult run(String jobId, LoadedData data, double readMillis, Supervisor supervisor) {
    return withDigest(
        compute -> fit(jobId, data, readMillis, supervisor, compute),
        compute -> Digests.of(data.table(), compute),
        supervisor);
  }

  /** The digest of the data cannot be split among threads, so it is computed beside the fit. */
  private FitResult withDigest(
      Function<Compute, FitResult> fit, Function<Compute, String> digest, Supervisor supervisor) {
    return pool.run(
        supervisor::check,
        supervisor::waited,
        compute ->
            compute.both(
                () -> fit.apply(compute),
                () -> digest.apply(compute),
                (result, sha256) -> {
                  requireNonNull(result.getProvenance()).setDataSha256(sha256);
                  return result;
                }));
  }

  private FitResult fit(
      String jobId, LoadedData data, double readMillis, Supervisor supervisor, Compute compute) {
    supervisor.reserve(PlanningMemory.bytes(data.spec(), data.table(), limits));
    FitPlan plan = FitPlan.of(data, limits, format);
    supervisor.reserve(plan.memoryBytes(pool.threads()));
    supervisor.planned(plan.work());
    FitResult result = plan.run(jobId, data.warnings(), compute, supervisor::progress);
    requireNonNull(result.getTimings()).setReadMillis(readMillis);
    return result;
  }

  private static double millisSince(long startNanos) {
    return (System.nanoTime() - startNanos) / 1e6;
  }
}
