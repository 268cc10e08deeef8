package io.ppls.cluster;

import io.ppls.error.UnavailableException;
import java.time.Duration;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.CreateTopicsOptions;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InvalidConfigurationException;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/** The topics under one prefix. */
public record Topics(Settings settings) {
  /** How long the workers' notes are of any use. */
  public static final Duration NOTES_KEPT = Duration.ofHours(2);

  private static final int TIMEOUT_MILLIS = 10_000;
  private static final int SAFE_REPLICAS = 3;

  public String jobs() {
    return named("jobs");
  }

  public String results() {
    return named("results");
  }

  public String metrics() {
    return named("metrics");
  }

  public String deadLetters() {
    return named("dead-letters");
  }

  public String progress() {
    return named("progress");
  }

  public String cancels() {
    return named("cancels");
  }

  /** Those that a worker can do without. Each has one partition. */
  public List<String> optional() {
    return List.of(progress(), cancels());
  }

  /** Those that a worker needs. */
  public List<String> required() {
    return List.of(jobs(), results(), metrics(), deadLetters());
  }

  /** Asks to create only those that are missing, so it needs no such right where none is. */
  public void createMissing(Admin admin, List<String> topics) {
    topics.stream().filter(topic -> !exists(admin, topic)).forEach(topic -> create(admin, topic));
  }

  public boolean exists(Admin admin, String topic) {
    return describe(admin, topic).isPresent();
  }

  public Optional<TopicDescription> describe(Admin admin, String topic) {
    try {
      return Optional.ofNullable(
          Futures.get(
                  admin
                      .describeTopics(
                          List.of(topic), new DescribeTopicsOptions().timeoutMs(TIMEOUT_MILLIS))
                      .allTopicNames())
              .get(topic));
    } catch (UnknownTopicOrPartitionException missing) {
      return Optional.empty();
    }
  }

  /** Tells the jobs topic from an earlier one of its name, in 16 hexadecimal digits. */
  public Optional<String> jobsTopicTag(Admin admin) {
    return describe(admin, jobs())
        .map(TopicDescription::topicId)
        .map(
            id ->
                HexFormat.of()
                    .toHexDigits(id.getMostSignificantBits() ^ id.getLeastSignificantBits()));
  }

  /** As many as survive the loss of a broker, if the cluster has them. */
  public static int safeReplicas(Admin admin) {
    return Math.min(
        SAFE_REPLICAS,
        Futures.get(
                admin
                    .describeCluster(new DescribeClusterOptions().timeoutMs(TIMEOUT_MILLIS))
                    .nodes())
            .size());
  }

  /** One broker may be away, and then every write is still on the others. */
  public static int safeInSync(int replicas) {
    return Math.max(1, replicas - 1);
  }

  private void create(Admin admin, String topic) {
    long bytes = settings.number(Setting.MESSAGE_MAX_BYTES);
    int replicas = (int) settings.number(Setting.TOPIC_REPLICAS, safeReplicas(admin));
    Map<String, String> config =
        new HashMap<>(
            Map.of(
                "max.message.bytes",
                Long.toString(bytes),
                "min.insync.replicas",
                Integer.toString(safeInSync(replicas)),
                "max.decompressed.message.bytes",
                Long.toString(Clients.largestRecord(settings))));
    if (topic.equals(progress())) {
      Stream.of("retention.ms", "segment.ms")
          .forEach(key -> config.put(key, Long.toString(NOTES_KEPT.toMillis())));
    }
    int partitions =
        optional().contains(topic) ? 1 : (int) settings.number(Setting.TOPIC_PARTITIONS);
    NewTopic request = new NewTopic(topic, partitions, (short) replicas);
    try {
      create(admin, request.configs(config));
    } catch (InvalidConfigurationException olderBroker) {
      config.remove("max.decompressed.message.bytes");
      create(admin, request.configs(config));
    }
  }

  private static void create(Admin admin, NewTopic request) {
    try {
      Futures.get(
          admin
              .createTopics(List.of(request), new CreateTopicsOptions().timeoutMs(TIMEOUT_MILLIS))
              .all());
    } catch (TopicExistsException raced) {
      // Another worker or client was quicker, which is as good.
    } catch (AuthorizationException e) {
      throw new UnavailableException(
          "The topic "
              + request.name()
              + " does not exist, and this user may not create it. Have it created.");
    } catch (PolicyViolationException e) {
      throw new UnavailableException(
          "The cluster's policy refuses the topic "
              + request.name()
              + " ("
              + Causes.describe(e)
              + "). Change the topic.* settings, or have it created.");
    }
  }

  private String named(String suffix) {
    return settings.text(Setting.TOPIC_PREFIX) + "." + suffix;
  }
}
