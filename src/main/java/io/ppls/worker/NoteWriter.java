package io.ppls.worker;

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
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes this worker's notes, on a thread of its own, so that no fault of theirs holds up a job.
 */
final class NoteWriter {
  static final Duration PERIOD = Duration.ofSeconds(1);

  private static final Logger LOG = LoggerFactory.getLogger(NoteWriter.class);
  private static final Duration FAREWELL = Duration.ofSeconds(3);

  /** Who speaks. */
  record Speaker(String worker, String instance, Health health, StopSignal stop) {}

  private final Codec<WorkerNote> codec = Codec.notes();
  private final Speaker speaker;
  private final Clients clients;
  private final String topic;
  private final BooleanSupplier hasTopic;
  private final Queue<Publication> results = new ConcurrentLinkedQueue<>();
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(DaemonThreads.named("ppls-announce"));
  private volatile @Nullable KafkaProducer<byte[], byte[]> producer;

  NoteWriter(Speaker speaker, Clients clients, BooleanSupplier hasTopic) {
    this.speaker = speaker;
    this.clients = clients;
    this.topic = new Topics(clients.settings()).progress();
    this.hasTopic = hasTopic;
  }

  void start() {
    Future<?> unused =
        timer.scheduleWithFixedDelay(
            () -> announce(false), 0, PERIOD.toMillis(), TimeUnit.MILLISECONDS);
  }

  /** With the next note. */
  void handOver(Publication publication) {
    if (hasTopic.getAsBoolean()) {
      results.add(publication);
    }
  }

  /** A worker that died of its jobs says nothing more, so that they are blamed. */
  void stop(boolean inOrder) {
    if (inOrder && !timer.isShutdown()) {
      try {
        timer.submit(() -> announce(true)).get(FAREWELL.toMillis(), TimeUnit.MILLISECONDS);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      } catch (ExecutionException | java.util.concurrent.TimeoutException e) {
        LOG.debug("The last note was not sent", e);
      }
    }
    timer.shutdownNow();
    Optional.ofNullable(producer).ifPresent(client -> client.close(Duration.ZERO));
  }

  private void announce(boolean last) {
    if (!hasTopic.getAsBoolean()) {
      return;
    }
    try {
      List<JobNote> running =
          last
              ? List.of()
              : speaker.health.load().running().stream().map(task -> note(task, null)).toList();
      // Results go first, or the new owner would take a job that is no longer listed for given up.
      for (Publication result = results.poll(); result != null; result = results.poll()) {
        send(
            phase(),
            Stream.concat(
                    running.stream(),
                    Stream.of(note(result.task(), ByteBuffer.wrap(result.result()))))
                .toList());
      }
      send(last ? Phase.STOPPED : phase(), running);
      if (last) {
        timer.shutdown();
      }
    } catch (KafkaException | UnavailableException | IllegalStateException | OutOfMemoryError e) {
      LOG.debug("A note was not sent: {}", Causes.describe(e));
    }
  }

  private Phase phase() {
    return speaker.stop.isRequested() ? Phase.DRAINING : Phase.WORKING;
  }

  private void send(Phase phase, List<JobNote> jobs) {
    List<PartitionNote> partitions =
        speaker.health.positions().entrySet().stream()
            .map(
                entry ->
                    new PartitionNote(
                        entry.getKey().partition(),
                        entry.getValue().nextToRead() - entry.getValue().unfinished()))
            .toList();
    if (producer == null) {
      producer = clients.producer();
    }
    Futures.get(
        producer.send(
            new ProducerRecord<>(
                topic,
                0,
                speaker.instance.getBytes(UTF_8),
                codec.encode(
                    new WorkerNote(speaker.worker, speaker.instance, phase, partitions, jobs)))));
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
