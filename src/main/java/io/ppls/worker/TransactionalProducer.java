package io.ppls.worker;

import io.micrometer.core.instrument.binder.kafka.KafkaClientMetrics;
import java.time.Duration;
import java.util.function.Supplier;
import org.apache.kafka.clients.producer.Producer;
import org.jspecify.annotations.Nullable;

/** Holds the worker's producer, which is replaced when a transaction's outcome is unknown. */
final class TransactionalProducer implements AutoCloseable {
  private record Connected(Producer<byte[], byte[]> producer, KafkaClientMetrics metrics) {}

  private final Supplier<Producer<byte[], byte[]>> producers;
  private final WorkerMetrics metrics;
  private @Nullable Connected connected;

  /** The producers share a transactional id, so a new one ends what the last one left open. */
  TransactionalProducer(Supplier<Producer<byte[], byte[]>> producers, WorkerMetrics metrics) {
    this.producers = producers;
    this.metrics = metrics;
  }

  /** Starts a producer if there is none. */
  Producer<byte[], byte[]> producer() {
    if (connected != null) {
      return connected.producer;
    }
    Producer<byte[], byte[]> producer = producers.get();
    connected = new Connected(producer, metrics.watch(new KafkaClientMetrics(producer)));
    try {
      producer.initTransactions();
      return producer;
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  @Override
  public void close() {
    if (connected != null) {
      connected.metrics.close();
      connected.producer.close(Duration.ZERO);
      connected = null;
    }
  }
}
