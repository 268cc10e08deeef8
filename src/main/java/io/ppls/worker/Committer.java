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

/** Commits the outbox for one session: when that is safe, and again and again if it fails. */
final class Committer {
  private static final Logger LOG = LoggerFactory.getLogger(Committer.class);
  private static final Backoff RETRY = new Backoff(Duration.ofMillis(20), Duration.ofSeconds(2));

  /** A commit for a topic that is gone would block for a minute, so this is short. */
  private static final Duration TOPIC_SURE = Duration.ofSeconds(1);

  /** A dozen failures in a row are more than a rebalance explains. */
  private static final int FAILURES_BEFORE_UNREADY = 12;

  /** A worker that cannot get a producer so often leaves its partitions to the others. */
  private static final int MOST_RECONNECTS = 3;

  private final WorkerParts parts;
  private final Admin admin;
  private final TransactionalProducer transactions;
  private final Outbox outbox;
  private final String topicTag;
  private long topicCheckedNanos;
  private long triedNanos;
  private int failures;
  private int reconnects;

  /** Connects, or throws. */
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
    doubtTopic();
    transactions.producer();
  }

  Outbox outbox() {
    return outbox;
  }

  String topicTag() {
    return topicTag;
  }

  /** The consumer moves on to a topic that was made anew without saying so. */
  void doubtTopic() {
    topicCheckedNanos = parts.clock().nanos() - TOPIC_SURE.toNanos();
  }

  /** If not, an earlier transaction may still be open. */
  boolean isConnected() {
    return reconnects == 0;
  }

  boolean isSound() {
    return failures == 0;
  }

  boolean keepsFailing() {
    return failures >= FAILURES_BEFORE_UNREADY || reconnects > 1;
  }

  boolean isDue() {
    return isSound() || parts.clock().hasElapsed(RETRY.delay(failures), triedNanos);
  }

  CommitResult commit(List<Ledger> ledgers, Supplier<ConsumerGroupMetadata> membership) {
    CommitResult result = checkTopic().orElseGet(() -> transact(ledgers, membership));
    failures =
        result == CommitResult.COMMITTED ? 0 : result == CommitResult.SHRUNK ? 1 : failures + 1;
    triedNanos = parts.clock().nanos();
    return result;
  }

  /** Empty if all is well. */
  private Optional<CommitResult> checkTopic() {
    if (!parts.clock().hasElapsed(TOPIC_SURE, topicCheckedNanos)) {
      return Optional.empty();
    }
    try {
      Optional<String> tag = parts.topics().jobsTopicTag(admin);
      if (!tag.equals(Optional.of(topicTag))) {
        return Optional.of(tag.isEmpty() ? CommitResult.POSTPONED : CommitResult.OTHER_TOPIC);
      }
      topicCheckedNanos = parts.clock().nanos();
      return Optional.empty();
    } catch (RetriableException away) {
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
      if (++reconnects > MOST_RECONNECTS || FatalErrors.of(e, /* wasMember= */ true).isPresent()) {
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
