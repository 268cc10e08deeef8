package io.ppls.bench;

import static org.awaitility.Awaitility.await;

import io.ppls.avro.FitJob;
import io.ppls.broker.EmbeddedBroker;
import io.ppls.cli.Main;
import io.ppls.format.Format;
import io.ppls.testing.Http;
import io.ppls.testing.Topology;
import io.ppls.wire.Codec;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.clients.producer.KafkaProducer;

/**
 * A build's worker in a process of its own, with its own topics, which is given jobs in batches.
 */
final class Throughput implements AutoCloseable {
  /** Reading the metrics takes processor time from the worker, so it is done seldom. */
  private static final Duration BETWEEN_READINGS = Duration.ofMillis(400);

  private final Topology kafka;
  private final int port = EmbeddedBroker.freePort();
  private final Process worker;
  private int sent;

  Throughput(Build build, String servers) throws IOException {
    kafka = new Topology(servers);
    kafka.set("threads=" + Runtime.getRuntime().availableProcessors(), "topic.partitions=6");
    kafka.createTopics();
    List<String> arguments = new ArrayList<>(List.of("worker"));
    arguments.addAll(kafka.flags("http.port=" + port));
    worker = build.java(Main.class, arguments).redirectError(Redirect.DISCARD).start();
    await()
        .atMost(Topology.PATIENCE)
        .ignoreExceptions()
        .until(() -> Http.get(port, "/ready").status() == 200);
  }

  /**
   * Returns the jobs per second, from the commit that reveals them all until most have their
   * results.
   */
  double jobsPerSecond(FitJob job, int count) throws IOException {
    byte[] value = Codec.jobs().encode(job, Format.TWO);
    int before = sent;
    try (KafkaProducer<byte[], byte[]> producer = kafka.clients().transactionalProducer("bench")) {
      producer.initTransactions();
      producer.beginTransaction();
      while (sent < before + count) {
        Future<?> unused = producer.send(kafka.record("job-" + sent++, value));
      }
      producer.commitTransaction();
    }
    long start = System.nanoTime();
    double rate = (awaitDone(before + 0.8 * count) - before) / ((System.nanoTime() - start) / 1e9);
    awaitDone(sent);
    return rate;
  }

  @Override
  public void close() {
    worker.destroy();
    worker.onExit().join();
  }

  private double awaitDone(double count) throws IOException {
    while (true) {
      LockSupport.parkNanos(BETWEEN_READINGS.toNanos());
      double done = Http.metric(port, "ppls_jobs_total{code=\"NONE\"");
      if (done >= count) {
        return done;
      }
    }
  }
}
