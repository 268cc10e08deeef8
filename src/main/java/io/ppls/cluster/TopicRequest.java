package io.ppls.cluster;

import io.ppls.error.UnavailableException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.CreateTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.errors.ApiException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InvalidConfigurationException;
import org.apache.kafka.common.errors.InvalidPartitionsException;
import org.apache.kafka.common.errors.InvalidReplicationFactorException;
import org.apache.kafka.common.errors.InvalidRequestException;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Creates one topic, with as many of its replicas and settings as the cluster accepts. */
record TopicRequest(String name, int partitions, Map<String, String> config) {
  /** As a number of replicas, this leaves the choice to the cluster. */
  static final int CLUSTER_DEFAULT = -1;

  static final String MAX_BYTES = "max.message.bytes";
  static final String TIMESTAMP_TYPE = "message.timestamp.type";

  /** Brokers before Kafka 4.4 do not know this setting. */
  static final String MAX_DECOMPRESSED_BYTES = "max.decompressed.message.bytes";

  private static final Logger LOG = LoggerFactory.getLogger(TopicRequest.class);
  private static final int TIMEOUT_MILLIS = 10_000;

  /** The largest message that Amazon MSK Serverless allows. */
  private static final long MANAGED_MAX_BYTES = 8 << 20;

  /** Gives a setting a lesser value, or leaves it out if that is null. */
  private record Concession(String key, @Nullable String value) {}

  /** Tries each number of replicas in turn. */
  void create(Admin admin, List<Integer> replicaChoices) {
    String reason = "";
    for (int replicas : replicaChoices) {
      try {
        create(admin, replicas);
        return;
      } catch (TopicExistsException raced) {
        // Another worker or client has just created it.
        return;
      } catch (AuthorizationException e) {
        throw new UnavailableException(
            "The topic "
                + name
                + " does not exist, and this user may not create it. Have it created.");
      } catch (InvalidReplicationFactorException e) {
        reason = reason.isEmpty() ? Causes.describe(e) : reason;
      } catch (ApiException e) {
        if (!refusesSettings(e) && !(e instanceof InvalidPartitionsException)) {
          throw e;
        }
        reason = Causes.describe(e);
      }
    }
    throw new UnavailableException(
        "The cluster refuses the topic %s (%s). Change the topic.* settings, or have it created."
            .formatted(name, reason));
  }

  private void create(Admin admin, int replicas) {
    Map<String, String> asked = new TreeMap<>(config);
    if (replicas != CLUSTER_DEFAULT) {
      asked.put(Topics.MIN_IN_SYNC, Integer.toString(Topics.safeInSync(replicas)));
    }
    List<Concession> left = concessions(asked);
    Map<String, String> changed = new TreeMap<>();
    while (true) {
      try {
        NewTopic topic = new NewTopic(name, partitions, (short) replicas).configs(asked);
        Futures.get(
            admin
                .createTopics(List.of(topic), new CreateTopicsOptions().timeoutMs(TIMEOUT_MILLIS))
                .all());
        break;
      } catch (ApiException e) {
        if (!refusesSettings(e) || left.isEmpty()) {
          throw e;
        }
        // Most refusals name the setting. If one does not, the least needed goes first.
        String message = Causes.describe(e);
        Concession next =
            left.stream().filter(one -> message.contains(one.key)).findFirst().orElse(left.get(0));
        left.remove(next);
        asked.compute(next.key, (key, before) -> next.value);
        changed.put(next.key, Optional.ofNullable(next.value).orElse("the cluster's default"));
      }
    }
    changed.remove(MAX_DECOMPRESSED_BYTES);
    if (!changed.isEmpty()) {
      LOG.warn("The cluster refused some settings of {}, which now has {}.", name, changed);
    }
  }

  /** What a topic can do without, the least needed first. Compaction is never given up. */
  private static List<Concession> concessions(Map<String, String> asked) {
    List<Concession> all = new ArrayList<>();
    all.add(new Concession(MAX_DECOMPRESSED_BYTES, null));
    all.add(new Concession("segment.ms", null));
    if (Long.parseLong(asked.getOrDefault(MAX_BYTES, "0")) > MANAGED_MAX_BYTES) {
      all.add(new Concession(MAX_BYTES, Long.toString(MANAGED_MAX_BYTES)));
    }
    all.add(new Concession(Topics.MIN_IN_SYNC, null));
    all.add(new Concession("retention.ms", null));
    all.add(new Concession(TIMESTAMP_TYPE, null));
    all.add(new Concession(MAX_BYTES, null));
    if ("delete".equals(asked.get(Topics.CLEANUP_POLICY))) {
      all.add(new Concession(Topics.CLEANUP_POLICY, null));
    }
    all.removeIf(concession -> !asked.containsKey(concession.key));
    return all;
  }

  private static boolean refusesSettings(ApiException e) {
    // Kafka derives many errors, such as those of access, from InvalidConfigurationException.
    return e.getClass() == InvalidConfigurationException.class
        || e instanceof PolicyViolationException
        || e instanceof InvalidRequestException;
  }
}
