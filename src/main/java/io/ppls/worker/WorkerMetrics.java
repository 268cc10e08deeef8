package io.ppls.worker;

import static java.util.Objects.requireNonNullElse;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.core.instrument.binder.jvm.JvmGcMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.ppls.avro.JobMetrics;
import io.ppls.avro.Status;
import io.ppls.error.ErrorCode;
import io.ppls.pool.ComputePool;
import io.ppls.worker.scheduling.MemoryBudget;
import io.ppls.worker.scheduling.Publication;
import io.ppls.worker.scheduling.Scheduler;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The catalogue of metrics. Every label value is fixed here, never a user's text, and every series
 * exists from the start, so that a rate sees its first event.
 */
final class WorkerMetrics implements AutoCloseable {
  private static final String NO_CODE = "NONE";

  /** The nominal speed of one thread, in the planner's multiply-adds. */
  private static final double WORK_PER_SECOND = 1e10;

  /** The cost of fetching, decoding and publishing a job, in the same unit. */
  private static final double WORK_PER_JOB = 5e7;

  private static final Duration[] BUCKETS =
      LongStream.of(
              5,
              10,
              25,
              50,
              100,
              250,
              500,
              1_000,
              2_500,
              10_000,
              30_000,
              120_000,
              600_000,
              3_600_000,
              21_600_000)
          .mapToObj(Duration::ofMillis)
          .toArray(Duration[]::new);

  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final JvmGcMetrics collections = new JvmGcMetrics();
  private final Counter deadLetters =
      counter("ppls.dead.letters", "Records sent to the dead letter topic");
  private final Counter lost =
      counter("ppls.jobs.lost", "Job records that were removed before any worker read them");
  private final Timer queueTime =
      histogram("ppls.job.queue", "From a job record's timestamp until work on it began");
  private final Timer fitTime =
      histogram("ppls.job.fit", "From a table in memory to the finished model");
  private final Timer transactionTime = histogram("ppls.transaction", "Duration of a transaction");

  WorkerMetrics(Health health, MemoryBudget memory, ComputePool pool) {
    jobs(null);
    Arrays.stream(ErrorCode.values()).forEach(code -> jobs(code.name()));
    List.of(true, false).forEach(this::transactions);
    List.of("assigned", "revoked", "lost").forEach(this::rebalances);
    gauge("ppls.ready", "1 if /ready answers 200", () -> health.whyNotReady().isEmpty() ? 1 : 0);
    gauge(
        "ppls.lag.records",
        "Job records in this worker's partitions that have no result yet",
        health::lag);
    gauge("ppls.partitions", "Partitions assigned to this worker", () -> health.positions().size());
    gauge("ppls.jobs.running", "Jobs being read or fitted", () -> health.load().active());
    gauge("ppls.jobs.waiting", "Jobs fetched but not started", () -> health.load().waiting());
    gauge(
        "ppls.jobs.retrying",
        "Jobs held up by a data host or the registry",
        () -> health.load().retrying());
    gauge(
        "ppls.job.oldest.running.seconds",
        "Age of the oldest running job",
        () -> oldestSeconds(health.load()));
    gauge(
        "ppls.work.waiting.seconds",
        "Estimated time that this worker would need for the jobs that it has not started",
        () -> waitingWork(health) / WORK_PER_SECOND / pool.threads());
    gauge(
        "ppls.topics.unsafe",
        "Topics that are compacted, or have fewer replicas than the cluster allows",
        () -> health.topics().unsafeCount());
    gauge(
        "ppls.partitions.hanging",
        "Output partitions on which a transaction hangs",
        () -> health.topics().hanging().size());
    gauge("ppls.memory.reserved.bytes", "Heap set aside for running jobs", memory::reservedBytes);
    gauge("ppls.memory.limit.bytes", "Heap that running jobs may have", () -> memory.limitBytes);
    gauge("ppls.pool.busy.threads", "Threads doing arithmetic", pool::busyThreads);
    gauge("ppls.pool.threads", "Threads that may do arithmetic", pool::threads);
    Stream.of(
            new JvmMemoryMetrics(),
            collections,
            new JvmThreadMetrics(),
            new ProcessorMetrics(),
            new UptimeMetrics())
        .forEach(this::watch);
  }

  String scrape() {
    return registry.scrape();
  }

  <T extends MeterBinder> T watch(T binder) {
    binder.bindTo(registry);
    return binder;
  }

  void published(Publication publication) {
    JobMetrics job = publication.metrics();
    jobs(job.getErrorCode()).increment();
    queueTime.record((long) (job.getQueueMillis() * 1e3), TimeUnit.MICROSECONDS);
    if (job.getStatus() == Status.SUCCEEDED) {
      fitTime.record((long) (job.getFitMillis() * 1e3), TimeUnit.MICROSECONDS);
    }
    if (publication.deadLetter() != Publication.DeadLetter.NONE) {
      deadLetters.increment();
    }
  }

  void transaction(boolean committed, Duration duration) {
    transactions(committed).increment();
    transactionTime.record(duration);
  }

  void lost(long records) {
    lost.increment((double) records);
  }

  void rebalance(String event) {
    rebalances(event).increment();
  }

  @Override
  public void close() {
    collections.close();
    registry.close();
  }

  private Counter jobs(@Nullable String errorCode) {
    String outcome = errorCode == null ? "succeeded" : "failed";
    String code = requireNonNullElse(errorCode, NO_CODE);
    return counter("ppls.jobs", "Results published", "outcome", outcome, "code", code);
  }

  private Counter transactions(boolean committed) {
    String outcome = committed ? "committed" : "failed";
    return counter("ppls.transactions", "Transactions ended", "outcome", outcome);
  }

  private Counter rebalances(String event) {
    return counter("ppls.rebalances", "Times that partitions came or went", "event", event);
  }

  private Counter counter(String name, String description, String... tags) {
    return Counter.builder(name).description(description).tags(tags).register(registry);
  }

  private void gauge(String name, String description, Supplier<Number> value) {
    Gauge.builder(name, value).description(description).register(registry);
  }

  private Timer histogram(String name, String description) {
    return Timer.builder(name)
        .description(description)
        .serviceLevelObjectives(BUCKETS)
        .register(registry);
  }

  private static double oldestSeconds(Scheduler.Load load) {
    return load.running().stream()
        .mapToDouble(task -> task.runTime().toNanos() / 1e9)
        .max()
        .orElse(0);
  }

  /** A job that is not planned yet is taken to be like the recent ones. */
  private static double waitingWork(Health health) {
    Scheduler.Load load = health.load();
    double recent =
        load.recentWork() > 0
            ? load.recentWork()
            : load.running().stream().mapToDouble(task -> task.work).average().orElse(0);
    return Arrays.stream(load.plannedWork()).sum()
        + Math.max(0, health.lag() - load.active() - load.plannedWork().length)
            * (recent + WORK_PER_JOB);
  }
}
