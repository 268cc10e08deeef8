package io.ppls.worker;

import io.ppls.avro.Phase;
import io.ppls.cluster.Clients;
import io.ppls.cluster.Setting;
import io.ppls.cluster.Settings;
import io.ppls.cluster.Topics;
import io.ppls.error.Numbers;
import io.ppls.error.UnavailableException;
import io.ppls.job.JobRunner;
import io.ppls.linalg.Vectors;
import io.ppls.pool.ComputePool;
import io.ppls.records.Version;
import io.ppls.source.AllowedPrefixes;
import io.ppls.source.UriSource;
import io.ppls.wire.SchemaRegistry;
import io.ppls.worker.handover.HandedOverResults;
import io.ppls.worker.handover.Handovers;
import io.ppls.worker.handover.NoteWriter;
import io.ppls.worker.handover.PeerListener;
import io.ppls.worker.handover.Peers;
import io.ppls.worker.handover.Takeovers;
import io.ppls.worker.scheduling.Clock;
import io.ppls.worker.scheduling.DaemonThreads;
import io.ppls.worker.scheduling.MemoryBudget;
import io.ppls.worker.scheduling.Scheduler;
import io.ppls.worker.scheduling.WorkerLimits;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A running worker: it builds the parts, and starts and stops their threads. */
public final class Worker implements AutoCloseable {
  /** Lets tests wrap the job handler and the producer, to hold jobs up or inject faults. */
  record TestHooks(
      UnaryOperator<Scheduler.Handler> handler,
      BiFunction<Clients, String, Producer<byte[], byte[]>> producer) {
    static final TestHooks NONE = new TestHooks(handler -> handler, Clients::transactionalProducer);
  }

  private static final Logger LOG = LoggerFactory.getLogger(Worker.class);

  /** The time allowed after the drain for the last transaction and for leaving the group. */
  private static final Duration SHUTDOWN_GRACE = Duration.ofSeconds(5);

  /** A worker that writes no note for this long is presumed dead. */
  private static final Duration PEER_TIMEOUT = Duration.ofSeconds(10);

  private final Duration drain;
  private final Health health;
  private final StopSignal stop;
  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private final ComputePool pool;
  private final WorkerMetrics metrics;
  private final StatusServer server;
  private final BrokerProbe probe;
  private final Indexer indexer;
  private final PeerListener listener;
  private final NoteWriter noteWriter;
  private final PollLoop loop;
  private final Thread pollThread;

  private Worker(Settings settings, TestHooks hooks) {
    Clock clock = Clock.SYSTEM;
    String instance = HexFormat.of().toHexDigits(UUID.randomUUID().getLeastSignificantBits());
    String name = name(settings);
    WorkerLimits limits = WorkerLimits.of(settings);
    MemoryBudget memory = new MemoryBudget(limits.memoryBytes());
    Clients clients = new Clients(settings);
    Topics topics = new Topics(settings);
    SchemaRegistry registry = settings.registry();
    boolean framesForRegistry = settings.text(Setting.RESULTS_FRAMING).equals("registry");
    Publications publications =
        new Publications(topics, name, framesForRegistry ? registry : null, clock);
    clients.check();
    this.drain = settings.seconds(Setting.DRAIN_SECONDS);
    this.stop = new StopSignal(drain, clock);
    this.health = new Health(clock);
    this.pool = new ComputePool(settings.threads());
    JobRunner runner = new JobRunner(pool, settings.limits(), uris(settings));
    JobHandler handler =
        new JobHandler(
            runner,
            registry,
            limits,
            publications,
            new HandedOverResults(settings, registry),
            clock);

    Scheduler.Handler fitting = hooks.handler.apply(handler);
    Scheduler scheduler =
        new Scheduler(
            (task, grant) ->
                limits.givesUp(task)
                    ? handler.giveUp(task, grant, topics.deadLetters())
                    : fitting.run(task, grant),
            memory,
            limits);
    this.metrics = new WorkerMetrics(health, memory, pool);
    this.server = new StatusServer(settings, health, metrics);
    this.probe = new BrokerProbe(clients, health, clock);
    TopicPartition first = new TopicPartition(topics.jobs(), 0);
    this.indexer = new Indexer(clients, clock, () -> health.positions().containsKey(first));
    Peers peers =
        new Peers(
            instance,
            Collections.min(
                List.of(PEER_TIMEOUT, settings.kafkaMillis("session.timeout.ms", PEER_TIMEOUT))),
            clock);
    this.listener = new PeerListener(clients, topics, peers, clock);
    this.noteWriter = new NoteWriter(() -> report(name, instance), clients, listener::hasNotes);

    WorkerParts parts =
        new WorkerParts(
            instance,
            clock,
            clients,
            topics,
            limits,
            scheduler,
            new Handovers(scheduler, limits.handover(), clock, noteWriter::handOver),
            new Takeovers(peers, limits.handover(), clock),
            peers,
            listener,
            publications,
            health,
            metrics);
    this.loop = new PollLoop(parts, stop, id -> hooks.producer.apply(clients, id));
    this.pollThread = DaemonThreads.named("ppls-poll").newThread(() -> poll(scheduler));
    LOG.info(
        "ppls {} starts with {} threads, {} kernels and {} for jobs; /metrics, /live and /ready are on port {}",
        Version.CURRENT,
        pool.threads(),
        Vectors.kernelName(),
        Numbers.megabytes((double) limits.memoryBytes()),
        server.port());
  }

  /** Returns at once; the worker connects, and keeps trying, in the background. */
  public static Worker start(Settings settings) {
    return start(settings, TestHooks.NONE);
  }

  static Worker start(Settings settings, TestHooks hooks) {
    Worker worker = new Worker(settings, hooks);
    worker.pollThread.start();
    worker.probe.start();
    worker.indexer.start();
    worker.noteWriter.start();
    return worker;
  }

  public int httpPort() {
    return server.port();
  }

  /** Completes when the poll thread ends: exceptionally, unless the worker was closed. */
  public CompletableFuture<Void> ended() {
    return ended.copy();
  }

  /**
   * Lets running jobs finish within the drain. The rest are left to other workers, and count no
   * death.
   */
  @Override
  public void close() {
    stop.request();
    try {
      pollThread.join(loop.isInSession() ? drain.plus(SHUTDOWN_GRACE).toMillis() : 1);
      pollThread.interrupt();
      pollThread.join(1_000);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    noteWriter.stop(/* orderly= */ true);
    listener.close();
    probe.close();
    indexer.close();
    server.close();
    metrics.close();
    pool.close();
    LOG.info("Stopped");
  }

  private void poll(Scheduler scheduler) {
    try (scheduler) {
      loop.run();
      ended.complete(null);
    } catch (RuntimeException | Error fatal) {
      health.pollThreadDied();
      noteWriter.stop(/* orderly= */ fatal instanceof UnavailableException);
      ended.completeExceptionally(fatal);
    }
  }

  private NoteWriter.Report report(String name, String instance) {
    Phase phase = stop.isRequested() ? Phase.DRAINING : Phase.WORKING;
    return new NoteWriter.Report(
        name, instance, phase, health.load().running(), health.positions());
  }

  private static UriSource uris(Settings settings) {
    List<String> prefixes =
        Arrays.stream(settings.text(Setting.DATA_ALLOWED_PREFIXES).split(","))
            .map(String::strip)
            .filter(prefix -> !prefix.isEmpty())
            .toList();
    return new UriSource(
        new AllowedPrefixes(prefixes),
        settings.seconds(Setting.DATA_TIMEOUT_SECONDS),
        settings.s3());
  }

  private static String name(Settings settings) {
    String given = settings.text(Setting.WORKER_NAME);
    return given.isEmpty()
        ? System.getenv().getOrDefault("HOSTNAME", "worker") + "-" + ProcessHandle.current().pid()
        : given;
  }
}
