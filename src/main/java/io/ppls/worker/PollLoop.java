package io.ppls.worker;

import io.micrometer.core.instrument.binder.kafka.KafkaClientMetrics;
import io.ppls.cluster.Causes;
import io.ppls.error.UnavailableException;
import io.ppls.format.Format;
import io.ppls.worker.scheduling.Backoff;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs one {@link GroupSession} after another on the poll thread, until the worker stops. */
final class PollLoop {
  private static final Logger LOG = LoggerFactory.getLogger(PollLoop.class);

  private static final Backoff RETRY = new Backoff(Duration.ofMillis(200), Duration.ofSeconds(5));
  private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(2);

  private final WorkerParts parts;
  private final StopSignal stop;
  private final Function<String, Producer<byte[], byte[]>> producers;
  private int failures;
  private volatile boolean inSession;

  PollLoop(
      WorkerParts parts, StopSignal stop, Function<String, Producer<byte[], byte[]>> producers) {
    this.parts = parts;
    this.stop = stop;
    this.producers = producers;
  }

  /** Outside a session, a stopping worker has nothing to wait for. */
  boolean isInSession() {
    return inSession;
  }

  /** Throws only what waiting cannot mend: a wrong setting, or a fault in ppls. */
  void run() {
    try {
      while (!stop.isRequested()) {
        try {
          connectAndServe();
        } catch (InterruptException e) {
          return;
        } catch (KafkaException | UnavailableException | IllegalStateException e) {
          Optional<UnavailableException> fatal = FatalErrors.of(e, parts.health().wasMember());
          if (fatal.isPresent()) {
            throw fatal.get();
          }
          String cause = Causes.describe(e);
          if (e instanceof UnavailableException) {
            LOG.warn("Cannot take jobs yet, and will try again: {}", cause);
          } else {
            LOG.warn(
                "Cannot work with Kafka at {}, and will try again: {}",
                parts.clients().settings().bootstrapServers(),
                cause);
          }
          parts.health().heartbeat(cause, parts.scheduler().load(), Map.of());
          stop.sleep(RETRY.delay(++failures));
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void connectAndServe() throws InterruptedException {
    Admin admin = parts.clients().admin();
    try (TransactionalProducer transactions =
        new TransactionalProducer(
            () -> producers.apply(parts.clients().group() + "." + parts.instance()),
            parts.metrics())) {
      parts.topics().createMissing(admin, parts.topics().required());
      parts.listener().start();
      parts.publications().registerSchemas(Format.ONE);
      serve(new Committer(parts, admin, transactions));
    } finally {
      admin.close(Duration.ZERO);
    }
  }

  private void serve(Committer committer) throws InterruptedException {
    KafkaConsumer<byte[], byte[]> consumer = parts.clients().groupConsumer();
    long start = parts.clock().nanos();
    inSession = true;
    try (KafkaClientMetrics unused = parts.metrics().watch(new KafkaClientMetrics(consumer))) {
      new GroupSession(parts, stop, consumer, committer).run();
    } finally {
      failures = parts.clock().hasElapsed(RETRY.longest(), start) ? 0 : failures;
      consumer.close(CloseOptions.timeout(CLOSE_TIMEOUT));
      inSession = false;
    }
  }
}
