package io.ppls.cluster;

import io.ppls.error.UnavailableException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.CreateTopicsOptions;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InvalidConfigurationException;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/** The four topics under one prefix. */
public record Topics(Settings settings) {
  private static final int TIMEOUT_MILLIS = 10_000;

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

  public List<String> all() {
    return List.of(jobs(), results(), metrics(), deadLetters());
  }

  /** Asks to create only those that are missing, so it needs no such right where none is. */
  public void createMissing(Admin admin, List<String> topics) {
    topics.stream().filter(topic -> !exists(admin, topic)).forEach(topic -> create(admin, topic));
  }

  public boolean exists(Admin admin, String topic) {
    try {
      Futures.get(
          admin
              .describeTopics(List.of(topic), new DescribeTopicsOptions().timeoutMs(TIMEOUT_MILLIS))
              .allTopicNames());
      return true;
    } catch (UnknownTopicOrPartitionException missing) {
      return false;
    }
  }

  private void create(Admin admin, String topic) {
    long bytes = settings.number(Setting.MESSAGE_MAX_BYTES);
    Map<String, String> sizes = new HashMap<>(Map.of("max.message.bytes", Long.toString(bytes)));
    try {
      sizes.put("max.decompressed.message.bytes", Long.toString(Clients.largestRecord(settings)));
      create(admin, topic, sizes);
    } catch (InvalidConfigurationException olderBroker) {
      sizes.remove("max.decompressed.message.bytes");
      create(admin, topic, sizes);
    }
  }

  private void create(Admin admin, String topic, Map<String, String> config) {
    Optional<Short> replicas =
        Optional.of((short) settings.number(Setting.TOPIC_REPLICAS, 0)).filter(count -> count > 0);
    NewTopic request =
        new NewTopic(topic, Optional.of((int) settings.number(Setting.TOPIC_PARTITIONS)), replicas)
            .configs(config);
    try {
      Futures.get(
          admin
              .createTopics(List.of(request), new CreateTopicsOptions().timeoutMs(TIMEOUT_MILLIS))
              .all());
    } catch (TopicExistsException raced) {
      // Another worker or client was quicker, which is as good.
    } catch (AuthorizationException | PolicyViolationException e) {
      throw new UnavailableException(
          "The topic "
              + topic
              + " does not exist, and this user may not create it. Have it created.");
    }
  }

  private String named(String suffix) {
    return settings.text(Setting.TOPIC_PREFIX) + "." + suffix;
  }
}
