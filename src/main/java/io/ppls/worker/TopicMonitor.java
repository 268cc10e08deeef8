package io.ppls.worker;

import io.ppls.cluster.Causes;
import io.ppls.cluster.Clients;
import io.ppls.cluster.Futures;
import io.ppls.cluster.Offsets;
import io.ppls.cluster.Topics;
import io.ppls.worker.scheduling.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.DescribeConfigsOptions;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InvalidRequestException;
import org.apache.kafka.common.errors.UnsupportedVersionException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reports what breaks the guarantee from outside: few replicas, compaction, hanging transactions.
 */
final class TopicMonitor {
  private static final Logger LOG = LoggerFactory.getLogger(TopicMonitor.class);
  private static final int TIMEOUT_MILLIS = 5_000;

  /** Brokers look for expired transactions every ten seconds. */
  private static final Duration GRACE = Duration.ofSeconds(15);

  /** Where a partition's readers have been held up, and since when. */
  private record Stuck(long offset, long sinceNanos) {}

  private final Topics topics;
  private final Health health;
  private final Clock clock;
  private final Duration longestTransaction;
  private final Map<TopicPartition, Stuck> stuck = new HashMap<>();
  private final Set<String> unreadable = new HashSet<>();
  private List<String> fewReplicas = List.of();
  private List<String> compacted = List.of();
  private List<TopicPartition> hanging = List.of();

  TopicMonitor(Clients clients, Health health, Clock clock) {
    this.clock = clock;
    this.topics = new Topics(clients.settings());
    this.health = health;
    this.longestTransaction = clients.transactionTimeout().multipliedBy(2).plus(GRACE);
  }

  void check(Admin admin) {
    List<TopicDescription> all =
        topics.required().stream()
            .flatMap(topic -> topics.describe(admin, topic).stream())
            .toList();

    int safe = Topics.safeReplicas(admin);
    List<String> nowFewReplicas = new ArrayList<>();
    List<String> nowCompacted = new ArrayList<>();
    for (TopicDescription topic : all) {
      Config config = config(admin, topic.name());
      if (hasTooFewReplicas(topic, config, safe)) {
        nowFewReplicas.add(topic.name());
      }
      if (value(config, Topics.CLEANUP_POLICY)
          .orElse("")
          .toLowerCase(Locale.ROOT)
          .contains("compact")) {
        nowCompacted.add(topic.name());
      }
    }
    if (!nowFewReplicas.isEmpty() && !nowFewReplicas.equals(fewReplicas)) {
      LOG.warn(
          "Restarting one broker can lose or hide results, as these topics have too few replicas or too low a {}: {}. See docs/guarantee.md.",
          Topics.MIN_IN_SYNC,
          nowFewReplicas);
    }
    fewReplicas = nowFewReplicas;
    if (!nowCompacted.isEmpty() && !nowCompacted.equals(compacted)) {
      LOG.warn(
          "These topics are compacted, so they lose records that share a job's id: {}. Set {}=delete on them.",
          nowCompacted,
          Topics.CLEANUP_POLICY);
    }
    compacted = nowCompacted;
    List<TopicPartition> nowHanging = hanging(admin, all);
    if (!nowHanging.isEmpty() && !nowHanging.equals(hanging)) {
      LOG.error(
          "A transaction hangs on {} and hides all that follows. Aborting it is not enough: see docs/guarantee.md.",
          nowHanging);
    }
    hanging = nowHanging;
    long unsafe = Stream.concat(fewReplicas.stream(), compacted.stream()).distinct().count();
    health.topicsSeen(new Health.TopicState((int) unsafe, hanging));
  }

  private static boolean hasTooFewReplicas(TopicDescription topic, Config config, int safe) {
    return topic.partitions().stream().anyMatch(partition -> partition.replicas().size() < safe)
        || value(config, Topics.MIN_IN_SYNC)
            .filter(inSync -> Integer.parseInt(inSync) < Topics.safeInSync(safe))
            .isPresent();
  }

  private static Optional<String> value(Config config, String key) {
    return Optional.ofNullable(config.get(key)).map(ConfigEntry::value);
  }

  /** Empty if this user may not read the settings, or the service does not give them. */
  private Config config(Admin admin, String topic) {
    ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
    DescribeConfigsOptions options = new DescribeConfigsOptions().timeoutMs(TIMEOUT_MILLIS);
    Config none = new Config(List.of());
    try {
      return Futures.get(admin.describeConfigs(List.of(resource), options).all())
          .getOrDefault(resource, none);
    } catch (AuthorizationException | UnsupportedVersionException | InvalidRequestException e) {
      if (unreadable.add(topic)) {
        LOG.info(
            "Cannot check that {} is not compacted, or its {}: {}",
            topic,
            Topics.MIN_IN_SYNC,
            Causes.describe(e));
      }
      return none;
    }
  }

  /** Checks only the topics that workers write, whose transactions are known to be short. */
  private List<TopicPartition> hanging(Admin admin, List<TopicDescription> all) {
    List<TopicPartition> written =
        all.stream()
            .filter(topic -> !topic.name().equals(topics.jobs()))
            .flatMap(
                topic ->
                    topic.partitions().stream()
                        .map(info -> new TopicPartition(topic.name(), info.partition())))
            .toList();
    Map<TopicPartition, Long> ends = Offsets.ends(admin, written, IsolationLevel.READ_UNCOMMITTED);
    Map<TopicPartition, Long> stable = Offsets.ends(admin, written, IsolationLevel.READ_COMMITTED);
    List<TopicPartition> overdue = new ArrayList<>();
    for (TopicPartition partition : written) {
      long offset = stable.getOrDefault(partition, 0L);
      Stuck before = stuck.get(partition);
      if (offset >= ends.getOrDefault(partition, 0L)) {
        stuck.remove(partition);
      } else if (before == null || before.offset != offset) {
        stuck.put(partition, new Stuck(offset, clock.nanos()));
      } else if (clock.hasElapsed(longestTransaction, before.sinceNanos)) {
        overdue.add(partition);
      }
    }
    return overdue;
  }
}
