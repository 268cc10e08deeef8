package io.ppls.worker.handover;

import static io.ppls.error.Names.quote;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.ppls.avro.JobNote;
import io.ppls.avro.PartitionNote;
import io.ppls.avro.Phase;
import io.ppls.avro.WorkerNote;
import io.ppls.cluster.Causes;
import io.ppls.cluster.Clients;
import io.ppls.cluster.Futures;
import io.ppls.cluster.Topics;
import io.ppls.error.UnavailableException;
import io.ppls.wire.Codec;
import io.ppls.worker.scheduling.DaemonThreads;
import io.ppls.worker.scheduling.Ledger;
import io.ppls.worker.scheduling.Publication;
import io.ppls.worker.scheduling.Task;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes this worker's notes to the progress topic every second: its partitions, its running jobs,
 * and results to hand over. It has its own thread, so that a failing write holds up no job.
 */
public final class NoteWriter {
  static final Duration PERIOD = Duration.ofSeconds(1);

  private static final Logger LOG = LoggerFactory.getLogger(NoteWriter.class);
  private static final Duration LAST_NOTE_TIMEOUT = Duration.ofSeconds(3);

  /** The worker's state at one moment. The instance is the process's random id. */
  public record Report(
      String worker,
      String instance,
      Phase phase,
      List<Task> running,
      Map<TopicPartition, Ledger.Position> positions) {}

  private final Codec<WorkerNote> codec = Codec.notes();
  private final Supplier<Report> reports;
  private final Clients clients;
  private final String topic;
  private final BooleanSupplier hasTopic;
  private final Outage outage;
  private final Queue<Publication> results = new ConcurrentLinkedQueue<>();
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(DaemonThreads.named("ppls-announce"));
  private volatile @Nullable KafkaProducer<byte[], byte[]> producer;

  public NoteWriter(Supplier<Report> reports, Clients clients, BooleanSupplier hasTopic) {
    this.reports = reports;
    this.clients = clients;
    this.topic = new Topics(clients.settings()).progress();
    this.hasTopic = hasTopic;
    this.outage =
        new Outage(
            LOG,
            "write to " + topic,
            "jobs show no progress, and start again when their partition moves");
  }

  public void start() {
    Future<?> unused =
        timer.scheduleWithFixedDelay(
            () -> write(false), 0, PERIOD.toMillis(), TimeUnit.MILLISECONDS);
  }

  /** Queues a result for the next note. */
  public void handOver(Publication publication) {
    if (hasTopic.getAsBoolean()) {
      results.add(publication);
    }
  }

  /** Only an orderly stop writes a last note. Without one, the running jobs count a death. */
  public void stop(boolean orderly) {
    if (orderly && !timer.isShutdown()) {
      try {
        timer.submit(() -> write(true)).get(LAST_NOTE_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      } catch (ExecutionException | TimeoutException e) {
        LOG.warn(
            "The last note was not sent, so other workers may compute jobs again or take this one for dead: {}",
            Causes.describe(e));
      }
    }
    timer.shutdownNow();
    Optional.ofNullable(producer).ifPresent(client -> client.close(Duration.ZERO));
  }

  private void write(boolean last) {
    if (!hasTopic.getAsBoolean()) {
      return;
    }
    try {
      Report report = reports.get();
      List<JobNote> running =
          last ? List.of() : report.running.stream().map(task -> note(task, null)).toList();
      // The new owner starts a job as soon as a note leaves it out. So the results go first, one to
      // a note, and each note still lists the jobs whose results are yet to be sent.
      for (Publication result = results.peek(); result != null; result = results.peek()) {
        sendResult(report, running, result);
        results.remove();
      }
      send(report, last ? Phase.STOPPED : report.phase, running);
      outage.succeeded();
      if (last) {
        timer.shutdown();
      }
    } catch (KafkaException | UnavailableException | IllegalStateException | OutOfMemoryError e) {
      outage.failed(e);
    }
  }

  /** Throws if it is worth trying again, so that the result stays queued. */
  private void sendResult(Report report, List<JobNote> running, Publication result) {
    List<JobNote> jobs = new ArrayList<>(running);
    jobs.add(note(result.task(), ByteBuffer.wrap(result.result())));
    results.stream().skip(1).forEach(unsent -> jobs.add(note(unsent.task(), null)));
    try {
      send(report, report.phase, jobs);
    } catch (RetriableException unavailable) {
      throw unavailable;
    } catch (KafkaException | OutOfMemoryError refused) {
      LOG.warn(
          "The result of job {} cannot be handed over, so its new owner computes it again. Check that workers may write to {}, and that its max.message.bytes is above {}: {}",
          quote(result.task().name()),
          topic,
          result.result().length,
          Causes.describe(refused));
    }
  }

  private void send(Report report, Phase phase, List<JobNote> jobs) {
    List<PartitionNote> partitions = new ArrayList<>();
    report.positions.forEach(
        (partition, at) ->
            partitions.add(
                new PartitionNote(partition.partition(), at.nextToRead() - at.unfinished())));
    if (producer == null) {
      producer = clients.producer();
    }
    byte[] note =
        codec.encode(new WorkerNote(report.worker, report.instance, phase, partitions, jobs));
    Futures.get(
        producer.send(new ProducerRecord<>(topic, 0, report.instance.getBytes(UTF_8), note)));
  }

  private static JobNote note(Task task, @Nullable ByteBuffer result) {
    return new JobNote(
        task.name(),
        task.id.partition(),
        task.offset(),
        task.id.timestamp(),
        task.progress,
        result);
  }
}
