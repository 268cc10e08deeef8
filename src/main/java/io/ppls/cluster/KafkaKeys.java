package io.ppls.cluster;

import static io.ppls.error.Names.quote;

import io.ppls.error.Names;
import io.ppls.error.UsageException;
import java.util.Collections;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;

/**
 * Which kafka.* settings exist, and which would break the guarantee. Loading this loads Kafka's
 * clients, so it is used only for a kafka.* key or an unknown one.
 */
final class KafkaKeys {
  /** A poll may pass a ledger's limit by this many records, and the offset metadata still fits. */
  private static final String UP_TO_100 = "[1-9]\\d?|100";

  private static final String NEVER = "(?!)";
  private static final String OWN_ENCODING = "ppls encodes its own records";

  /** A pattern for the harmless values, and the reason why the others are refused. */
  private record Guard(String allowed, String reason) {}

  private static final Map<String, Guard> GUARDS =
      Map.ofEntries(
          Map.entry(
              "enable.auto.commit",
              new Guard("false", "offsets must be committed together with results")),
          Map.entry(
              "isolation.level", new Guard("read_committed", "aborted records would be read")),
          Map.entry("auto.offset.reset", new Guard("earliest", "waiting jobs would be skipped")),
          Map.entry("enable.idempotence", new Guard("true", "transactions need it")),
          Map.entry("acks", new Guard("all|-1", "a result could be lost with its broker")),
          Map.entry("retries", new Guard("[1-9]\\d*", "transactions need retries")),
          Map.entry(
              "max.in.flight.requests.per.connection",
              new Guard("[1-5]", "transactions allow at most 5")),
          Map.entry(
              "max.poll.records",
              new Guard(UP_TO_100, "over 100 could outgrow the offset metadata")),
          Map.entry(
              "transactional.id", new Guard(NEVER, "each worker needs its own, and makes one")),
          Map.entry(
              "transaction.two.phase.commit.enable",
              new Guard("false", "a dead worker's transaction would never end")),
          Map.entry(
              "partitioner.ignore.keys", new Guard("false", "results are found by their key")),
          Map.entry("key.serializer", new Guard(NEVER, OWN_ENCODING)),
          Map.entry("value.serializer", new Guard(NEVER, OWN_ENCODING)),
          Map.entry("key.deserializer", new Guard(NEVER, OWN_ENCODING)),
          Map.entry("value.deserializer", new Guard(NEVER, OWN_ENCODING)));

  /** Sorted, so that a suggestion is always the same one. */
  static final Set<String> ALL =
      Collections.unmodifiableSet(
          Stream.of(
                  ConsumerConfig.configNames(),
                  ProducerConfig.configNames(),
                  AdminClientConfig.configNames())
              .flatMap(Set::stream)
              .collect(Collectors.<String, Set<String>>toCollection(TreeSet::new)));

  private KafkaKeys() {}

  /** A config provider's own keys have no fixed names, and go to every client. */
  static boolean isForProvider(String key) {
    return key.startsWith("config.providers");
  }

  static void check(String key, String value) {
    Guard guard = GUARDS.get(key);
    if (guard != null && !value.toLowerCase(Locale.ROOT).matches(guard.allowed)) {
      throw new UsageException(
          "This value of kafka.%s would break exactly-once delivery: %s. Remove the setting.",
          key, guard.reason);
    }
    if (!ALL.contains(key) && !isForProvider(key)) {
      throw new UsageException(
          "Kafka's clients have no setting %s.%s",
          quote(key),
          Names.suggestion(
              Settings.KAFKA + key, ALL.stream().map(Settings.KAFKA::concat).toList()));
    }
  }
}
