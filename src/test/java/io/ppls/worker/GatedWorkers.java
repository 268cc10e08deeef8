package io.ppls.worker;

import static io.ppls.testing.Topology.PATIENCE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import io.ppls.avro.FitJob;
import io.ppls.cluster.Clients;
import io.ppls.testing.Http;
import io.ppls.testing.Jobs;
import io.ppls.testing.Topology;
import io.ppls.wire.Codec;
import io.ppls.worker.scheduling.Scheduler;
import io.ppls.worker.scheduling.TaskState;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiFunction;
import java.util.function.DoublePredicate;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;

/**
 * Workers in this JVM. A job keyed gated-* runs until the gate opens, and its starts are counted.
 */
final class GatedWorkers implements AutoCloseable {
  final Topology kafka;
  private final List<Worker> workers = new ArrayList<>();
  private final List<String> starts = new CopyOnWriteArrayList<>();
  private volatile boolean open;

  GatedWorkers(Topology kafka, String... settings) {
    this.kafka = kafka;
    kafka.set("drain.seconds=0");
    kafka.set(settings);
  }

  Worker start(String... settings) {
    return start(Clients::transactionalProducer, settings);
  }

  Worker start(BiFunction<Clients, String, Producer<byte[], byte[]>> producer, String... settings) {
    workers.add(
        Worker.start(kafka.settings(settings), new Worker.TestHooks(this::gated, producer)));
    return workers.get(workers.size() - 1);
  }

  void send(int partition, String id) {
    kafka.send(List.of(record(partition, Jobs.quick(id))));
  }

  ProducerRecord<byte[], byte[]> record(int partition, FitJob job) {
    return new ProducerRecord<>(
        kafka.topics().jobs(), partition, job.getJobId().getBytes(UTF_8), Codec.jobs().encode(job));
  }

  void openGate() {
    open = true;
  }

  List<String> starts() {
    return starts;
  }

  static void awaitMetric(Worker worker, String name, DoublePredicate wanted) {
    await(name).atMost(PATIENCE).until(() -> wanted.test(Http.metric(worker.httpPort(), name)));
  }

  @Override
  public void close() {
    workers.forEach(Worker::close);
  }

  private Scheduler.Handler gated(Scheduler.Handler handler) {
    return (task, grant) -> {
      if (task.name().startsWith("gated") && !task.needsNoFit()) {
        starts.add(task.name());
        while (!open && task.state() != TaskState.DROPPED && !task.cancelRequested) {
          LockSupport.parkNanos(20_000_000);
        }
      }
      return handler.run(task, grant);
    };
  }
}
