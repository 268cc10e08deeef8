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

/** Names, describes and creates the topics under one prefix. */
public record Topics(Settings settings) {
  /** The retention of the progress topic. */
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

  /** The topics that a worker can do without. Each has one partition. */
  public List<String> optional() {
    return List.of(progress(), cancels());
  }

  public List<String> required() {
    return List.of(jobs(), results(), metrics(), deadLetters());
  }

  /** Where all the topics exist, this needs no right to create any. */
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

  /** The topic's id as 16 hexadecimal digits. It changes if the topic is created again. */
  public Optional<String> jobsTopicTag(Admin admin) {
    return describe(admin, jobs())
        .map(TopicDescription::topicId)
        .map(
            id ->
                HexFormat.of()
                    .toHexDigits(id.getMostSignificantBits() ^ id.getLeastSignificantBits()));
  }

  /** Three replicas survive the loss of a broker. A smaller cluster gets one for each broker. */
  public static int safeReplicas(Admin admin) {
    return Math.min(
        SAFE_REPLICAS,
        Futures.get(
                admin
                    .describeCluster(new DescribeClusterOptions().timeoutMs(TIMEOUT_MILLIS))
                    .nodes())
            .size());
  }

  /** This min.insync.replicas lets one broker be down, while every write is on all the others. */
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
      // Another worker or client has just created it.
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
