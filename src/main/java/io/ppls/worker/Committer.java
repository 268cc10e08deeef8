package io.ppls.worker;

import io.ppls.cluster.Causes;
import io.ppls.error.UnavailableException;
import io.ppls.worker.scheduling.Backoff;
import io.ppls.worker.scheduling.Ledger;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.ConsumerGroupMetadata;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.RetriableException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Commits the outbox for one session. It checks the jobs topic first, and retries failures. */
final class Committer {
  private static final Logger LOG = LoggerFactory.getLogger(Committer.class);
  private static final Backoff RETRY = new Backoff(Duration.ofMillis(20), Duration.ofSeconds(2));

  /** A commit for a deleted topic would block for a minute, so a check is trusted only briefly. */
  private static final Duration TOPIC_TRUSTED = Duration.ofSeconds(1);

  /** A dozen failures in a row are more than a rebalance explains. */
  private static final int FAILURES_BEFORE_UNREADY = 12;

  /** After this many failed producers in a row, the worker leaves its partitions to others. */
  private static final int MAX_RECONNECTS = 3;

  private final WorkerParts parts;
  private final Admin admin;
  private final TransactionalProducer transactions;
  private final Outbox outbox;
  private final String topicTag;
  private long topicCheckedNanos;
  private long triedNanos;
  private int failures;
  private int reconnects;

  /** Throws if Kafka or the jobs topic is unavailable. */
  Committer(WorkerParts parts, Admin admin, TransactionalProducer transactions) {
    this.parts = parts;
    this.admin = admin;
    this.transactions = transactions;
    this.outbox = new Outbox(parts.publications(), parts.metrics(), parts.clock());
    this.topicTag =
        parts
            .topics()
            .jobsTopicTag(admin)
            .orElseThrow(() -> new UnavailableException("The jobs topic is not there yet."));
    recheckTopic();
    transactions.producer();
  }

  Outbox outbox() {
    return outbox;
  }

  String topicTag() {
    return topicTag;
  }

  /**
   * The consumer silently follows a topic that was deleted and created again, so this is needed
   * whenever it delivers something new.
   */
  void recheckTopic() {
    topicCheckedNanos = parts.clock().nanos() - TOPIC_TRUSTED.toNanos();
  }

  /** While this is false, an earlier transaction may still be open. */
  boolean isConnected() {
    return reconnects == 0;
  }

  boolean lastCommitSucceeded() {
    return failures == 0;
  }

  boolean keepsFailing() {
    return failures >= FAILURES_BEFORE_UNREADY || reconnects > 1;
  }

  boolean isDue() {
    return lastCommitSucceeded() || parts.clock().hasElapsed(RETRY.delay(failures), triedNanos);
  }

  CommitResult commit(List<Ledger> ledgers, Supplier<ConsumerGroupMetadata> membership) {
    CommitResult result = checkTopic().orElseGet(() -> transact(ledgers, membership));
    failures =
        result == CommitResult.COMMITTED ? 0 : result == CommitResult.SHRUNK ? 1 : failures + 1;
    triedNanos = parts.clock().nanos();
    return result;
  }

  /** Returns why nothing can be committed, or empty if the jobs topic is still the same. */
  private Optional<CommitResult> checkTopic() {
    if (!parts.clock().hasElapsed(TOPIC_TRUSTED, topicCheckedNanos)) {
      return Optional.empty();
    }
    try {
      Optional<String> tag = parts.topics().jobsTopicTag(admin);
      if (!tag.equals(Optional.of(topicTag))) {
        return Optional.of(tag.isEmpty() ? CommitResult.POSTPONED : CommitResult.OTHER_TOPIC);
      }
      topicCheckedNanos = parts.clock().nanos();
      return Optional.empty();
    } catch (RetriableException unavailable) {
      return Optional.of(CommitResult.POSTPONED);
    }
  }

  private CommitResult transact(List<Ledger> ledgers, Supplier<ConsumerGroupMetadata> membership) {
    try {
      Producer<byte[], byte[]> producer = transactions.producer();
      reconnects = 0;
      return outbox.commit(producer, ledgers, membership);
    } catch (InterruptException stopped) {
      throw stopped;
    } catch (KafkaException | IllegalStateException e) {
      if (++reconnects > MAX_RECONNECTS || FatalErrors.of(e, /* wasMember= */ true).isPresent()) {
        throw e;
      }
      LOG.warn(
          "A transaction's fate is unknown, so the offsets are read again; running jobs go on: {}",
          Causes.describe(e));
      transactions.close();
      return CommitResult.IN_DOUBT;
    }
  }
}
