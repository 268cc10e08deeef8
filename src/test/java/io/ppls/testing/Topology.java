package io.ppls.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import io.ppls.avro.FitJob;
import io.ppls.avro.FitResult;
import io.ppls.cluster.Clients;
import io.ppls.cluster.Futures;
import io.ppls.cluster.Settings;
import io.ppls.cluster.Topics;
import io.ppls.wire.Codec;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.TopicPartition;

/** One set of the four topics, under a prefix of its own, as a user's program sees them. */
public final class Topology {
  public static final Duration PATIENCE = Duration.ofMinutes(2);

  private final Map<String, String> values = new HashMap<>();

  public Topology(String bootstrapServers) {
    values.put("kafka.bootstrap.servers", bootstrapServers);
    values.put("topic.prefix", "t" + UUID.randomUUID().toString().substring(0, 8));
    values.put("topic.partitions", "1");
    values.put("http.port", "0");
    values.put("threads", "2");
  }

  /** Adds settings, written as key=value, for everything made from now on. */
  public void set(String... pairs) {
    values.putAll(values(pairs));
  }

  public Map<String, String> values(String... pairs) {
    Map<String, String> all = new HashMap<>(values);
    Arrays.stream(pairs).map(pair -> pair.split("=", 2)).forEach(pair -> all.put(pair[0], pair[1]));
    return all;
  }

  public Settings settings(String... pairs) {
    return new Settings(values(pairs));
  }

  /** The settings as command line arguments. */
  public List<String> flags(String... pairs) {
    return values(pairs).entrySet().stream()
        .flatMap(entry -> Stream.of("-X", entry.getKey() + "=" + entry.getValue()))
        .toList();
  }

  public Topics topics() {
    return new Topics(settings());
  }

  public Clients clients() {
    return new Clients(settings());
  }

  public void createTopics() {
    try (Admin admin = clients().admin()) {
      topics().createMissing(admin, topics().required());
    }
  }

  public void send(FitJob... jobs) {
    send(Arrays.stream(jobs).map(job -> record(job.getJobId(), Codec.jobs().encode(job))).toList());
  }

  public void send(String key, byte[] value) {
    send(List.of(record(key, value)));
  }

  public List<RecordMetadata> send(List<ProducerRecord<byte[], byte[]>> records) {
    createTopics();
    try (KafkaProducer<byte[], byte[]> producer = clients().producer()) {
      List<Future<RecordMetadata>> receipts = records.stream().map(producer::send).toList();
      return receipts.stream().map(Futures::get).toList();
    }
  }

  public ProducerRecord<byte[], byte[]> record(String key, byte[] value) {
    return new ProducerRecord<>(topics().jobs(), key == null ? null : key.getBytes(UTF_8), value);
  }

  /** All that a read_committed reader sees now. */
  public List<ConsumerRecord<byte[], byte[]>> read(String topic) {
    List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>();
    try (KafkaConsumer<byte[], byte[]> reader = clients().reader(Map.of())) {
      List<TopicPartition> partitions =
          reader.partitionsFor(topic).stream()
              .map(info -> new TopicPartition(topic, info.partition()))
              .toList();
      reader.assign(partitions);
      Map<TopicPartition, Long> ends = reader.endOffsets(partitions);
      while (partitions.stream()
          .anyMatch(partition -> reader.position(partition) < ends.get(partition))) {
        reader.poll(Duration.ofMillis(20)).forEach(records::add);
      }
    }
    return records;
  }

  public List<ConsumerRecord<byte[], byte[]>> awaitRecords(String topic, int count) {
    return await().atMost(PATIENCE).until(() -> read(topic), records -> records.size() >= count);
  }

  public List<FitResult> awaitResults(int count) {
    return awaitRecords(topics().results(), count).stream()
        .map(record -> Codec.results().decode(record.value()))
        .toList();
  }

  /** Each job's error code, or SUCCEEDED. Fails if an id has two results. */
  public Map<String, String> awaitOutcomes(int count) {
    return awaitResults(count).stream()
        .collect(Collectors.toMap(FitResult::getJobId, Topology::outcome));
  }

  public static String outcome(FitResult result) {
    return result.getError() == null ? result.getStatus().name() : result.getError().getCode();
  }

  public Map<TopicPartition, OffsetAndMetadata> committed() {
    try (Admin admin = clients().admin()) {
      return Futures.get(
          admin.listConsumerGroupOffsets(clients().group()).partitionsToOffsetAndMetadata());
    }
  }
}
