package io.ppls.worker.handover;

import io.ppls.avro.JobCancel;
import io.ppls.avro.WorkerNote;
import io.ppls.cluster.Causes;
import io.ppls.cluster.Clients;
import io.ppls.cluster.Topics;
import io.ppls.error.UnavailableException;
import io.ppls.wire.Codec;
import io.ppls.worker.scheduling.Clock;
import io.ppls.worker.scheduling.DaemonThreads;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InterruptException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads the progress and cancellation topics into {@link Peers}, on a thread of its own. */
public final class PeerListener implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(PeerListener.class);
  private static final Duration POLL = Duration.ofMillis(500);
  private static final Duration RETRY_DELAY = Duration.ofSeconds(1);
  private static final Duration MISSING_TOPIC_RECHECK = Duration.ofSeconds(30);

  /** No job waits longer than this for the records written before the worker started. */
  private static final Duration CATCH_UP_TIMEOUT = Duration.ofSeconds(30);

  private final Codec<WorkerNote> notes = Codec.notes();
  private final Codec<JobCancel> cancels = Codec.cancels();
  private final Clients clients;
  private final Topics topics;
  private final Peers peers;
  private final Clock clock;
  private final Thread thread = DaemonThreads.named("ppls-listen").newThread(this::listen);
  private final Map<TopicPartition, Long> positions = new HashMap<>();
  private final Set<String> reportedMissing = new HashSet<>();
  private final Outage outage =
      new Outage(
          LOG,
          "read the notes and cancellations",
          "jobs cannot be cancelled, and start again when their partition moves");
  private volatile long startNanos;
  private volatile boolean caughtUp;
  private volatile boolean hasNotes;

  public PeerListener(Clients clients, Topics topics, Peers peers, Clock clock) {
    this.clock = clock;
    this.clients = clients;
    this.topics = topics;
    this.peers = peers;
  }

  /** To be called once Kafka has answered. Later calls do nothing. */
  public void start() {
    if (thread.getState() == Thread.State.NEW) {
      startNanos = clock.nanos();
      thread.start();
    }
  }

  /** Until this is true, a job that is cancelled or running elsewhere might be started. */
  public boolean isCaughtUp() {
    return caughtUp || clock.hasElapsed(CATCH_UP_TIMEOUT, startNanos);
  }

  /** Whether the progress topic exists and may be read. */
  public boolean hasNotes() {
    return hasNotes;
  }

  @Override
  public void close() {
    thread.interrupt();
  }

  private void listen() {
    while (!Thread.currentThread().isInterrupted()) {
      try {
        follow(available());
      } catch (InterruptException closed) {
        return;
      } catch (KafkaException | UnavailableException | OutOfMemoryError e) {
        outage.failed(e);
        LockSupport.parkNanos(RETRY_DELAY.toNanos());
      }
    }
  }

  private List<TopicPartition> available() {
    Admin admin = clients.admin();
    try {
      return topics.optional().stream()
          .filter(topic -> isAvailable(admin, topic))
          .map(topic -> new TopicPartition(topic, 0))
          .toList();
    } finally {
      admin.close(Duration.ZERO);
    }
  }

  private boolean isAvailable(Admin admin, String topic) {
    try {
      topics.createMissing(admin, List.of(topic));
      return true;
    } catch (UnavailableException | AuthorizationException e) {
      if (reportedMissing.add(topic)) {
        LOG.warn(
            "Working without {}, so {}: {}",
            topic,
            topic.equals(topics.cancels())
                ? "jobs cannot be cancelled"
                : "jobs show no progress, and start again when their partition moves",
            Causes.describe(e));
      }
      return false;
    }
  }

  /** Returns when it is time to look for a missing topic again. */
  private void follow(List<TopicPartition> partitions) {
    hasNotes = partitions.contains(new TopicPartition(topics.progress(), 0));
    if (partitions.isEmpty()) {
      caughtUp = true;
      LockSupport.parkNanos(MISSING_TOPIC_RECHECK.toNanos());
      return;
    }
    KafkaConsumer<byte[], byte[]> consumer =
        clients.reader(Map.of("fetch.max.wait.ms", (int) POLL.toMillis()));
    try {
      consumer.assign(partitions);
      for (TopicPartition partition : partitions) {
        if (positions.containsKey(partition)) {
          consumer.seek(partition, positions.get(partition));
        }
      }
      Map<TopicPartition, Long> ends = consumer.endOffsets(partitions);
      long start = clock.nanos();
      while (partitions.size() == topics.optional().size()
          || !clock.hasElapsed(MISSING_TOPIC_RECHECK, start)) {
        if (!caughtUp) {
          caughtUp =
              ends.entrySet().stream()
                  .allMatch(end -> consumer.position(end.getKey()) >= end.getValue());
        }
        consumer.poll(POLL).forEach(record -> receive(record, ends));
        outage.succeeded();
      }
    } catch (AuthorizationException mayNotRead) {
      caughtUp = true;
      hasNotes = false;
      throw mayNotRead;
    } finally {
      consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
  }

  private void receive(ConsumerRecord<byte[], byte[]> record, Map<TopicPartition, Long> firstEnds) {
    TopicPartition partition = new TopicPartition(record.topic(), record.partition());
    positions.put(partition, record.offset() + 1);
    if (record.topic().equals(topics.cancels())) {
      cancels.decodeIfKnown(record.value()).ifPresent(peers::add);
      return;
    }
    // Another machine's clock is trusted only for notes written before this worker began to listen.
    long ageMillis =
        record.offset() >= firstEnds.getOrDefault(partition, 0L)
            ? 0
            : clock.epochMillis() - record.timestamp();
    Duration age =
        Duration.ofMillis(Math.max(0, Math.min(ageMillis, Topics.NOTES_KEPT.toMillis())));
    notes.decodeIfKnown(record.value()).ifPresent(note -> peers.add(note, record.offset(), age));
  }
}
