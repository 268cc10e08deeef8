package io.ppls.cluster;

import static io.ppls.error.Names.quote;

import io.ppls.error.Names;
import io.ppls.error.UnavailableException;
import io.ppls.error.UsageException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import javax.security.auth.login.LoginException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.CooperativeStickyAssignor;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** Makes every Kafka client, so that TLS, SASL and all other kafka.* settings reach each one. */
public record Clients(Settings settings) {
  /** How much larger than a message its content may be before compression. */
  private static final int COMPRESSION_HEADROOM = 4;

  private static final Set<String> GROUP_ONLY = Set.of("group.id", "group.instance.id");

  /** The most bytes that a record may have before compression. */
  public static long largestRecord(Settings settings) {
    return COMPRESSION_HEADROOM * settings.number(Setting.MESSAGE_MAX_BYTES);
  }

  public Admin admin() {
    Map<String, Object> defaults =
        Map.of("request.timeout.ms", 5_000, "default.api.timeout.ms", 60_000);
    return create(Admin::create, config(AdminClientConfig.configNames(), defaults));
  }

  public KafkaProducer<byte[], byte[]> producer() {
    Map<String, Object> config = producerConfig();
    // A partition that is just getting its leader can refuse a new producer's first batch and take
    // its second. The first is then out of order for good, so only one may be in flight.
    config.putIfAbsent("max.in.flight.requests.per.connection", 1);
    return create(KafkaProducer::new, config);
  }

  public KafkaProducer<byte[], byte[]> transactionalProducer(String transactionalId) {
    Map<String, Object> config = transactionalConfig(transactionalId);
    // Models hardly compress, so the cheaper codec does as well.
    config.put("compression.type", settings.kafka().getOrDefault("compression.type", "lz4"));
    return create(KafkaProducer::new, config);
  }

  /** A producer for jobs that fences every earlier one with this id. */
  public KafkaProducer<byte[], byte[]> exclusiveProducer(String transactionalId) {
    return create(KafkaProducer::new, transactionalConfig(transactionalId));
  }

  /** A dead worker's open transaction holds up every reader for this long. */
  public Duration transactionTimeout() {
    return settings.kafkaMillis("transaction.timeout.ms", Duration.ofSeconds(15));
  }

  /** A consumer in the workers' group. */
  public KafkaConsumer<byte[], byte[]> groupConsumer() {
    Map<String, Object> config = consumerConfig();
    config.put("group.id", group());
    // The worker resets offsets itself, to count the jobs that are gone.
    config.put("auto.offset.reset", "none");
    // With one record a poll, the worker can stop fetching at any record.
    config.putIfAbsent("max.poll.records", 1);
    if (!"consumer".equalsIgnoreCase(settings.kafka().get("group.protocol"))) {
      // Kafka's default assignor would revoke every partition at each rebalance.
      config.putIfAbsent(
          "partition.assignment.strategy", CooperativeStickyAssignor.class.getName());
      // A worker that joins gets its partitions only after two heartbeats.
      config.putIfAbsent("heartbeat.interval.ms", 500);
    }
    return create(KafkaConsumer::new, config);
  }

  /** A consumer outside any group. */
  public KafkaConsumer<byte[], byte[]> reader(Map<String, Object> overrides) {
    Map<String, Object> config = consumerConfig();
    config.keySet().removeAll(GROUP_ONLY);
    config.putAll(overrides);
    return create(KafkaConsumer::new, config);
  }

  /** Refuses values of the wrong type now, rather than when a broker first answers. */
  public void check() {
    create(ConsumerConfig::new, consumerConfig());
    create(ProducerConfig::new, producerConfig());
  }

  public String group() {
    return settings
        .kafka()
        .getOrDefault("group.id", settings.text(Setting.TOPIC_PREFIX) + ".workers");
  }

  private Map<String, Object> transactionalConfig(String transactionalId) {
    Map<String, Object> config = producerConfig();
    config.put("transactional.id", transactionalId);
    config.put("transaction.timeout.ms", (int) transactionTimeout().toMillis());
    return config;
  }

  private Map<String, Object> producerConfig() {
    long largest = largestRecord(settings);
    Map<String, Object> defaults = new HashMap<>();
    defaults.put("key.serializer", ByteArraySerializer.class);
    defaults.put("value.serializer", ByteArraySerializer.class);
    defaults.put("max.request.size", (int) largest);
    defaults.put("buffer.memory", largest);
    defaults.put("compression.type", "zstd");
    defaults.put("linger.ms", 0);
    defaults.put("send.buffer.bytes", -1);
    defaults.put("max.block.ms", 30_000);
    // With Kafka's default, back-to-back transactions stall for 100 ms.
    defaults.put("retry.backoff.ms", 5);
    return config(ProducerConfig.configNames(), defaults);
  }

  private Map<String, Object> consumerConfig() {
    Map<String, Object> defaults = new HashMap<>();
    defaults.put("key.deserializer", ByteArrayDeserializer.class);
    defaults.put("value.deserializer", ByteArrayDeserializer.class);
    defaults.put("enable.auto.commit", false);
    defaults.put("isolation.level", "read_committed");
    defaults.put("auto.offset.reset", "earliest");
    defaults.put("allow.auto.create.topics", false);
    defaults.put("fetch.max.bytes", 8 << 20);
    // The operating system sizes the buffer, since Kafka's default holds less than one small job.
    defaults.put("receive.buffer.bytes", -1);
    // This is short because a resumed partition has to wait for the fetch in flight.
    defaults.put("fetch.max.wait.ms", 100);
    return config(ConsumerConfig.configNames(), defaults);
  }

  private Map<String, Object> config(Set<String> known, Map<String, Object> defaults) {
    Map<String, Object> config = new HashMap<>(defaults);
    config.put("bootstrap.servers", settings.bootstrapServers());
    config.put("enable.metrics.push", false);
    settings.kafka().entrySet().stream()
        .filter(entry -> known.contains(entry.getKey()) || KafkaKeys.isForProvider(entry.getKey()))
        .forEach(entry -> config.put(entry.getKey(), entry.getValue()));
    return config;
  }

  /** A host name that does not resolve may do so later. Any other failure is a wrong setting. */
  private <T> T create(Function<Map<String, Object>, T> constructor, Map<String, Object> config) {
    try {
      return constructor.apply(config);
    } catch (KafkaException e) {
      Throwable cause = e;
      while (cause.getCause() != null && !(cause instanceof ConfigException)) {
        cause = cause.getCause();
      }
      String reason = String.valueOf(cause.getMessage());
      if (reason.contains("No resolvable bootstrap urls")) {
        throw new UnavailableException(
            "No address is known for " + quote(settings.bootstrapServers()) + ".");
      }
      // The JAAS parser quotes what it stumbles on, which may be the password.
      boolean jaas =
          config.containsKey("sasl.jaas.config")
              && (cause instanceof IllegalArgumentException || cause instanceof LoginException);
      throw new UsageException(
          "Kafka refuses the kafka.* settings: %s",
          jaas
              ? "sasl.jaas.config cannot be used. Write it as: LoginModuleClass required username=\"...\" password=\"...\";"
              : Names.plain(reason));
    }
  }
}
