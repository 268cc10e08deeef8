package io.ppls.worker;

import static io.ppls.testing.Topology.PATIENCE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import io.ppls.avro.FitJob;
import io.ppls.avro.FitResult;
import io.ppls.avro.JobMetrics;
import io.ppls.cluster.Checkpoint;
import io.ppls.cluster.DeadLetterHeaders;
import io.ppls.cluster.TopicReader;
import io.ppls.format.Format;
import io.ppls.testing.Http;
import io.ppls.testing.JavaProcess;
import io.ppls.testing.Jobs;
import io.ppls.testing.Topology;
import io.ppls.wire.Codec;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.DoublePredicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.TransactionState;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.TopicPartition;

/** Worker processes on topics of their own, with ways to inject faults and to read the outcome. */
final class FaultRun implements AutoCloseable {
  static final Duration SESSION = Duration.ofSeconds(2);
  static final Duration POLL_INTERVAL = Duration.ofSeconds(4);
  static final List<String> CRASH_POINTS =
      List.of("send", "sendOffsetsToTransaction", "commitTransaction");

  final Topology kafka;
  private final Path gate;
  private final List<JavaProcess> workers = new ArrayList<>();
  private final Map<String, String> sent = new HashMap<>();
  private final Map<Integer, Long> ends = new HashMap<>();

  /** A run with the workers' default settings. */
  FaultRun(String bootstrapServers, Path folder) {
    this.kafka = new Topology(bootstrapServers);
    this.gate = folder.resolve("gate");
    kafka.set("topic.partitions=");
  }

  /** A run with short timeouts. */
  FaultRun(BrokerProcess broker, String protocol, int partitions, Path folder) {
    this(broker.bootstrapServers(), folder);
    kafka.set(
        "topic.partitions=" + partitions,
        "kafka.group.protocol=" + protocol,
        "kafka.max.poll.interval.ms=" + POLL_INTERVAL.toMillis());
    // Unless a test is about blame, no number of planted crashes may cost a job its result.
    kafka.set("kafka.transaction.timeout.ms=3000", "drain.seconds=1", "jobs.max-attempts=99");
    if (protocol.equals("classic")) {
      kafka.set(
          "kafka.session.timeout.ms=" + SESSION.toMillis(), "kafka.heartbeat.interval.ms=300");
    }
    kafka.createTopics();
  }

  /** Sends good jobs, with a poison record as every fiftieth. */
  void sendLoad(int count) {
    List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
    Codec<FitJob> codec = Codec.jobs();
    for (int i = sent.size(); i < sent.size() + count; i++) {
      byte[] job = codec.encode(Jobs.quick("job-" + i), Format.ONE);
      records.add(
          i % 50 == 25
              ? kafka.record("poison-" + i, Arrays.copyOf(job, 100))
              : kafka.record("job-" + i, job));
    }
    send(records);
  }

  /** The id may plant a fault: see {@link FaultyWorker}. */
  void send(String id) {
    send(List.of(kafka.record(id, Codec.jobs().encode(Jobs.quick(id)))));
  }

  void openGate() throws IOException {
    Files.createFile(gate);
  }

  JavaProcess startWorker(String... properties) throws IOException {
    List<String> options =
        Stream.concat(
                Stream.of("-Xmx256m", "-Dgate=" + gate),
                Arrays.stream(properties).map("-D"::concat))
            .toList();
    List<String> pairs = kafka.values().entrySet().stream().map(Map.Entry::toString).toList();
    workers.add(new JavaProcess(FaultyWorker.class, options, pairs));
    return workers.get(workers.size() - 1);
  }

  static int httpPort(JavaProcess worker) {
    return Integer.parseInt(worker.awaitOutput("HTTP port (\\d+)\\s"));
  }

  static void awaitMetric(JavaProcess worker, String name, DoublePredicate wanted) {
    int port = httpPort(worker);
    await(name).atMost(PATIENCE).until(() -> wanted.test(Http.metric(port, name)));
  }

  /** How many records the committed offsets count as done. */
  long finished() {
    return kafka.committed().values().stream()
        .map(at -> Checkpoint.parse(at).orElse(Checkpoint.at(at.offset())))
        .mapToLong(checkpoint -> checkpoint.next() - checkpoint.open().size())
        .sum();
  }

  /** How often all workers together have started a gated job. */
  long starts(String id) throws IOException {
    long starts = 0;
    for (JavaProcess worker : workers) {
      starts += worker.output().lines().filter(("At the gate: " + id)::equals).count();
    }
    return starts;
  }

  int sentCount() {
    return sent.size();
  }

  boolean isDone() {
    Map<TopicPartition, OffsetAndMetadata> committed = kafka.committed();
    return ends.entrySet().stream()
        .allMatch(
            end ->
                committed
                        .getOrDefault(
                            new TopicPartition(kafka.topics().jobs(), end.getKey()),
                            new OffsetAndMetadata(0))
                        .offset()
                    >= end.getValue());
  }

  /** Waits until every offset is committed and every worker has stopped, and only then looks. */
  Guarantee.Seen finish() {
    await("all offsets committed")
        .atMost(PATIENCE)
        .pollInterval(Duration.ofMillis(300))
        .until(this::isDone);
    workers.forEach(JavaProcess::terminate);
    awaitNoOpenTransaction();
    Codec<FitResult> results = Codec.results();
    Codec<JobMetrics> metrics = Codec.metrics();
    return new Guarantee.Seen(
        sent,
        own(kafka.topics().results())
            .map(record -> results.decode(record.value()))
            .collect(
                Collectors.groupingBy(
                    result ->
                        result.getProvenance().getPartition()
                            + "@"
                            + result.getProvenance().getOffset())),
        own(kafka.topics().metrics())
            .map(record -> metrics.decode(record.value()))
            .collect(Collectors.groupingBy(job -> job.getPartition() + "@" + job.getOffset())),
        kafka.read(kafka.topics().deadLetters()).stream()
            .map(
                letter ->
                    header(letter, DeadLetterHeaders.PARTITION)
                        + "@"
                        + header(letter, DeadLetterHeaders.OFFSET))
            .collect(Collectors.groupingBy(origin -> origin, Collectors.counting())));
  }

  @Override
  public void close() {
    workers.forEach(JavaProcess::close);
  }

  /** {@link Pipelines} checks the records of its jobs itself. */
  private Stream<ConsumerRecord<byte[], byte[]>> own(String topic) {
    return kafka.read(topic).stream()
        .filter(record -> !TopicReader.key(record).startsWith(Pipelines.PREFIX));
  }

  private void awaitNoOpenTransaction() {
    Set<TransactionState> open =
        EnumSet.of(
            TransactionState.ONGOING,
            TransactionState.PREPARE_ABORT,
            TransactionState.PREPARE_COMMIT);
    try (Admin admin = kafka.clients().admin()) {
      await()
          .atMost(PATIENCE)
          .until(
              () ->
                  admin.listTransactions().all().get().stream()
                      .noneMatch(transaction -> open.contains(transaction.state())));
    }
  }

  private void send(List<ProducerRecord<byte[], byte[]>> records) {
    List<RecordMetadata> receipts = kafka.send(records);
    for (int i = 0; i < records.size(); i++) {
      String key = new String(records.get(i).key(), UTF_8);
      RecordMetadata at = receipts.get(i);
      sent.put(
          at.partition() + "@" + at.offset(),
          key.startsWith("poison")
              ? "UNDECODABLE"
              : key.startsWith("killer") ? "TOO_MANY_ATTEMPTS" : "SUCCEEDED");
      ends.merge(at.partition(), at.offset() + 1, Math::max);
    }
  }

  private static String header(ConsumerRecord<byte[], byte[]> record, String name) {
    return new String(record.headers().lastHeader(name).value(), UTF_8);
  }
}
