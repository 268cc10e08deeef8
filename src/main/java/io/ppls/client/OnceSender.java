package io.ppls.client;

import static io.ppls.error.Names.quote;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.ppls.cluster.Clients;
import io.ppls.cluster.Futures;
import io.ppls.cluster.Setting;
import io.ppls.cluster.Settings;
import io.ppls.cluster.TopicReader;
import io.ppls.error.UnavailableException;
import io.ppls.source.Digests;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.InvalidRecordException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.ApplicationRecoverableException;
import org.apache.kafka.common.errors.InvalidTxnStateException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.TransactionAbortableException;

/**
 * Sends a job unless its id is queued, running or has succeeded.
 *
 * <p>Senders of one id share a transactional id. Each starts its producer, which fences the others
 * and ends their transactions, and only then looks for the job. So a sender whose transaction
 * commits has seen every job that another committed before it.
 */
final class OnceSender {
  /** This outlasts the transaction of a sender or worker that has died. */
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  private static final long FIRST_PAUSE_MILLIS = 200;
  private static final long LONGEST_PAUSE_MILLIS = 5_000;

  private final Wait wait = Wait.of(PATIENCE);
  private final Settings settings;
  private final LastJobs lastJobs;
  private final Cancellations cancellations;
  private final String id;

  OnceSender(Settings settings, Admin admin, TopicReader reader, String id) {
    this.settings = settings;
    this.lastJobs = new LastJobs(settings, admin, reader);
    this.cancellations = new Cancellations(settings, admin, reader);
    this.id = id;
  }

  /** Asks for the record only if there is no such job at first. */
  Ticket send(Supplier<ProducerRecord<byte[], byte[]>> job) {
    // Without the right to see unfinished jobs, this would send duplicates.
    lastJobs.backlog().checkpoints();
    Optional<LastJob> first = last();
    if (first.isPresent() && stands(first.get())) {
      return Ticket.found(first.get());
    }
    Optional<Receipt> failed = first.map(LastJob::receipt);
    ProducerRecord<byte[], byte[]> record = job.get();
    for (long pause = FIRST_PAUSE_MILLIS; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MILLIS)) {
      try {
        // Looking first spares a rival that is about to commit from being fenced.
        Optional<Ticket> rival = pause == FIRST_PAUSE_MILLIS ? Optional.empty() : sentAfter(failed);
        return rival.orElseGet(() -> transact(record, failed));
      } catch (KafkaException e) {
        if (!mayPass(e) || wait.isOver()) {
          throw e;
        }
        LockSupport.parkNanos(
            Duration.ofMillis(ThreadLocalRandom.current().nextLong(pause, 2 * pause)).toNanos());
      }
    }
  }

  private Ticket transact(ProducerRecord<byte[], byte[]> record, Optional<Receipt> failed) {
    String digest = HexFormat.of().formatHex(Digests.sha256().digest(id.getBytes(UTF_8)));
    KafkaProducer<byte[], byte[]> producer =
        new Clients(settings)
            .exclusiveProducer(settings.text(Setting.TOPIC_PREFIX) + ".once." + digest);
    try {
      producer.initTransactions();
      Optional<Ticket> rival = sentAfter(failed);
      if (rival.isPresent()) {
        return rival.get();
      }
      producer.beginTransaction();
      RecordMetadata stored;
      try {
        stored = Futures.get(producer.send(record));
      } catch (RecordTooLargeException | InvalidRecordException refused) {
        // A transaction that is left open would hold up the partition's workers.
        producer.abortTransaction();
        throw refused;
      }
      producer.commitTransaction();
      return Ticket.sent(new Receipt(id, stored.partition(), stored.offset()));
    } finally {
      producer.close(Duration.ZERO);
    }
  }

  /** A rival's job counts even if it has failed already, as the senders raced for one job. */
  private Optional<Ticket> sentAfter(Optional<Receipt> failed) {
    return last().filter(job -> !failed.equals(Optional.of(job.receipt()))).map(Ticket::found);
  }

  /** Waits for as long as a transaction leaves in doubt whether the job exists, or how it ended. */
  private Optional<LastJob> last() {
    Optional<LastJob> last = lastJobs.of(id);
    while (last.isPresent() && last.get().isHidden() && !stands(last.get())) {
      if (wait.isOver()) {
        throw new UnavailableException(
            "An open transaction hides the last job sent as "
                + quote(id)
                + ", so nothing was sent. Try again, and see docs/guarantee.md if it hangs.");
      }
      last = lastJobs.of(id);
    }
    return last;
  }

  /** Whether the job is certain to exist, and has neither failed nor been cancelled. */
  private boolean stands(LastJob last) {
    if (last instanceof LastJob.Unfinished open) {
      return !open.isHidden() && cancellations.among(List.of(open.job())).isEmpty();
    }
    return last instanceof LastJob.Finished finished
        && finished.job().status().state() == JobTracker.State.SUCCEEDED;
  }

  /** Being fenced shows as one of several exceptions, which the producer may wrap. */
  private static boolean mayPass(Throwable failure) {
    return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
        .anyMatch(
            cause ->
                cause instanceof RetriableException
                    || cause instanceof ApplicationRecoverableException
                    || cause instanceof InvalidTxnStateException
                    || cause instanceof TransactionAbortableException);
  }
}
