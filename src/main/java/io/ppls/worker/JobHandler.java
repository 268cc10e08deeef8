package io.ppls.worker;

import static io.ppls.error.ErrorCode.INTERNAL_ERROR;
import static io.ppls.error.ErrorCode.MEMORY_LIMIT;
import static io.ppls.error.ErrorCode.TOO_MANY_ATTEMPTS;
import static io.ppls.error.ErrorCode.UNAVAILABLE;
import static io.ppls.error.Names.quote;
import static java.util.Objects.requireNonNullElse;

import io.ppls.avro.FitJob;
import io.ppls.avro.FitResult;
import io.ppls.avro.Timings;
import io.ppls.error.ErrorCode;
import io.ppls.error.JobException;
import io.ppls.error.Names;
import io.ppls.error.UnavailableException;
import io.ppls.format.Format;
import io.ppls.job.JobEnvelope;
import io.ppls.job.JobRunner;
import io.ppls.pool.Deadline;
import io.ppls.pool.Supervisor;
import io.ppls.records.Results;
import io.ppls.source.JobTables;
import io.ppls.source.LoadedData;
import io.ppls.wire.Codec;
import io.ppls.wire.SchemaRegistry;
import io.ppls.worker.handover.HandedOverResults;
import io.ppls.worker.scheduling.Clock;
import io.ppls.worker.scheduling.Download;
import io.ppls.worker.scheduling.MemoryBudget;
import io.ppls.worker.scheduling.RunOutcome;
import io.ppls.worker.scheduling.Scheduler;
import io.ppls.worker.scheduling.Task;
import io.ppls.worker.scheduling.TaskState;
import io.ppls.worker.scheduling.WorkerLimits;
import java.lang.ref.SoftReference;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;

/** Runs one job record on the job's own thread, and turns any fault into a {@link RunOutcome}. */
record JobHandler(
    JobRunner runner,
    @Nullable SchemaRegistry registry,
    WorkerLimits limits,
    Publications publications,
    HandedOverResults handedOver,
    Clock clock)
    implements Scheduler.Handler {
  private static final Logger LOG = LoggerFactory.getLogger(JobHandler.class);

  @Override
  public RunOutcome run(Task task, Scheduler.Grant grant) {
    Run run = new Run(task, grant);
    try {
      Codec<FitJob>.Opened record = run.open();
      if (!run.registerSchemas()) {
        return new RunOutcome.RetryLater();
      }
      Optional<FitResult> done = handedOver.of(task, run);
      return done.isPresent()
          ? new RunOutcome.Finished(publications.of(task, run.format, done.get(), 0))
          : run.finish(run.fit(record));
    } catch (MemoryBudget.Shortage shortage) {
      return new RunOutcome.NeedsMemory(shortage.neededBytes);
    } catch (CancellationException stopped) {
      return new RunOutcome.Stopped();
    } catch (JobException fault) {
      return run.fail(fault);
    } catch (UnavailableException unavailable) {
      return run.retryOrFail(unavailable);
    } catch (OutOfMemoryError e) {
      // The estimate for this job or for another was too low. Running it alone will tell which.
      return grant.lease().heldBytes() < limits.memoryBytes()
          ? new RunOutcome.NeedsMemory(limits.memoryBytes())
          : run.fail(
              new JobException(
                  MEMORY_LIMIT,
                  "The job ran out of memory although it ran alone. Make it smaller, or give the worker more heap."));
    } catch (RuntimeException | Error bug) {
      LOG.error("Job {} met a fault in ppls", quote(run.jobId), bug);
      return run.fail(
          new JobException(
              INTERNAL_ERROR,
              "ppls itself failed (%s). The worker's log has the details; please report them.",
              bug.getClass().getName()));
    } finally {
      MDC.remove(JobLog.JOB_ID);
    }
  }

  /** Fails a job that keeps killing workers. It reads only the framing, to learn the format. */
  RunOutcome giveUp(Task task, Scheduler.Grant grant, String deadLetterTopic) {
    Run run = new Run(task, grant);
    try {
      run.open();
    } catch (UnavailableException unavailable) {
      if (run.mayRetry()) {
        return run.retry(unavailable);
      }
    } catch (JobException | OutOfMemoryError unreadable) {
      LOG.debug("The format of job {} cannot be told", quote(run.jobId), unreadable);
    } finally {
      MDC.remove(JobLog.JOB_ID);
    }
    return run.fail(
        new JobException(
            TOO_MANY_ATTEMPTS,
            "%d workers died while running this job, the last with no other job beside it. Look at their logs and memory limits, then replay it from %s.",
            task.deaths,
            deadLetterTopic));
  }

  private static JobException cancelled() {
    return new JobException(ErrorCode.CANCELLED, "The job was cancelled. Send it again to run it.");
  }

  /** One run of a task, with what is known of the job so far. */
  private final class Run implements Supervisor {
    private final Task task;
    private final MemoryBudget.Lease lease;
    private final BooleanSupplier mayFit;
    private final long startNanos = clock.nanos();
    private final double queueMillis;
    private String jobId;

    /** The job's format. Until that is known, it is the oldest, which every reader understands. */
    private Format format = Format.ONE;

    private Map<String, String> labels = Map.of();
    private double decodeMillis;

    /** A cancellation waits for this, so that its failure carries the job's id and labels. */
    private volatile boolean decoded;

    private volatile Deadline deadline =
        new Deadline(System.nanoTime(), limits.ceiling(), "the worker's jobs.max-seconds");

    Run(Task task, Scheduler.Grant grant) {
      this.task = task;
      this.lease = grant.lease();
      this.mayFit = grant.mayFit();
      this.jobId = task.name();
      long sentAtMillis = task.record.timestamp();
      this.queueMillis =
          sentAtMillis < 0 ? 0 : (double) Math.max(0, clock.epochMillis() - sentAtMillis);
    }

    Codec<FitJob>.Opened open() {
      MDC.put(JobLog.JOB_ID, Names.plain(jobId));
      Header header = task.record.headers().lastHeader(SchemaRegistry.HEADER);
      Codec<FitJob>.Opened record =
          Codec.jobs().open(task.record.value(), header == null ? null : header.value(), registry);
      format = record.format();
      return record;
    }

    /** Without a schema id not even a failure can be published, so the job waits for any time. */
    boolean registerSchemas() {
      try {
        publications.registerSchemas(format);
        return true;
      } catch (UnavailableException unavailable) {
        LOG.warn(
            "Job {} waits until format {} is registered: {}",
            quote(jobId),
            format.number(),
            unavailable.getMessage());
        return false;
      }
    }

    FitResult fit(Codec<FitJob>.Opened record) {
      FitJob job = record.decode(runner.limits().maxBytes(), this);
      decodeMillis = clock.since(startNanos).toNanos() / 1e6;
      jobId = JobEnvelope.isValidId(job.getJobId()) ? job.getJobId() : jobId;
      labels = JobEnvelope.labels(job);
      MDC.put(JobLog.JOB_ID, Names.plain(jobId));
      decoded = true;
      check();
      JobLog.retried(jobId, task);
      JobEnvelope.check(job);
      deadline = deadline.orSooner(job.getTimeoutSeconds());
      JobRunner answering = runner.answeringIn(format);
      if (job.getData().getUri() == null) {
        return answering.run(job, this);
      }
      Download download = download(job);
      task.download = new SoftReference<>(download);
      return answering.run(job.getJobId(), download.data(), download.readMillis(), this);
    }

    /** A job that had to wait for a slot need not fetch its file again. */
    private Download download(FitJob job) {
      SoftReference<Download> earlier = task.download;
      Download kept = earlier == null ? null : earlier.get();
      if (kept != null) {
        reserve(kept.bytes());
        return kept;
      }
      long start = clock.nanos();
      long usedBefore = lease.usedBytes();
      LoadedData data = JobTables.load(job, runner.limits(), runner.uris(), this);
      return new Download(data, lease.usedBytes() - usedBefore, clock.since(start).toNanos() / 1e6);
    }

    RunOutcome finish(FitResult result) {
      task.download = null;
      Timings timings = requireNonNullElse(result.getTimings(), new Timings(0.0, 0.0, 0.0));
      result.setTimings(
          new Timings(queueMillis, decodeMillis + timings.getReadMillis(), timings.getFitMillis()));
      result.setLabels(labels);
      return new RunOutcome.Finished(publications.of(task, format, result, lease.usedBytes()));
    }

    RunOutcome fail(JobException fault) {
      return registerSchemas() ? finish(Results.failed(jobId, fault)) : new RunOutcome.RetryLater();
    }

    RunOutcome retryOrFail(UnavailableException unavailable) {
      if (task.cancelRequested) {
        return fail(cancelled());
      }
      return mayRetry()
          ? retry(unavailable)
          : fail(
              new JobException(
                  UNAVAILABLE,
                  "%s It was tried for %d s. Send the job again when that is mended.",
                  String.valueOf(unavailable.getMessage()),
                  limits.retryPeriod().toSeconds()));
    }

    boolean mayRetry() {
      return task.timeRetrying().compareTo(limits.retryPeriod()) < 0;
    }

    RunOutcome retry(UnavailableException unavailable) {
      LOG.warn("Job {} will be tried again: {}", quote(jobId), unavailable.getMessage());
      return new RunOutcome.RetryLater();
    }

    @Override
    public void reserve(long bytes) {
      lease.use(bytes);
    }

    @Override
    public void planned(double work) {
      task.work = work;
      if (!mayFit.getAsBoolean()) {
        throw new CancellationException();
      }
      JobLog.started(jobId);
    }

    @Override
    public void waited(long nanos) {
      deadline = deadline.postponedBy(nanos);
    }

    @Override
    public void progress(double share) {
      task.progress = share;
    }

    @Override
    public void check() {
      if (task.state() == TaskState.DROPPED) {
        throw new CancellationException();
      }
      if (task.cancelRequested && decoded) {
        throw cancelled();
      }
      deadline.check();
    }
  }
}
