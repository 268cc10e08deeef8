package io.ppls.worker;

import io.ppls.cluster.Clients;
import io.ppls.cluster.Futures;
import io.ppls.cluster.Offsets;
import io.ppls.cluster.Topics;
import io.ppls.worker.scheduling.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.DescribeConfigsOptions;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.AuthorizationException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reports too few replicas and hanging transactions, which break the guarantee from outside. */
final class TopicMonitor {
  private static final Logger LOG = LoggerFactory.getLogger(TopicMonitor.class);
  private static final String MIN_IN_SYNC = "min.insync.replicas";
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
  private List<String> unsafe = List.of();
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

    List<String> nowUnsafe = unsafe(admin, all);
    if (!nowUnsafe.isEmpty() && !nowUnsafe.equals(unsafe)) {
      LOG.warn(
          "Restarting one broker can lose or hide results, as these topics have too few replicas or too low a {}: {}. See docs/guarantee.md.",
          MIN_IN_SYNC,
          nowUnsafe);
    }
    unsafe = nowUnsafe;
    List<TopicPartition> nowHanging = hanging(admin, all);
    if (!nowHanging.isEmpty() && !nowHanging.equals(hanging)) {
      LOG.error(
          "A transaction hangs on {} and hides all that follows. Aborting it is not enough: see docs/guarantee.md.",
          nowHanging);
    }
    hanging = nowHanging;
    health.topicsSeen(new Health.TopicState(unsafe.size(), hanging));
  }

  private static List<String> unsafe(Admin admin, List<TopicDescription> all) {
    int safe = Topics.safeReplicas(admin);
    return all.stream()
        .filter(
            topic ->
                topic.partitions().stream()
                        .anyMatch(partition -> partition.replicas().size() < safe)
                    || (Topics.safeInSync(safe) > 1
                        && minInSyncReplicas(admin, topic.name()) < Topics.safeInSync(safe)))
        .map(TopicDescription::name)
        .toList();
  }

  /** A setting that this user may not read is assumed to be safe. */
  private static int minInSyncReplicas(Admin admin, String topic) {
    ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
    try {
      Config config =
          Futures.get(
                  admin
                      .describeConfigs(
                          List.of(resource), new DescribeConfigsOptions().timeoutMs(TIMEOUT_MILLIS))
                      .all())
              .get(resource);
      return Optional.ofNullable(config)
          .map(found -> found.get(MIN_IN_SYNC))
          .map(entry -> Integer.parseInt(entry.value()))
          .orElse(Integer.MAX_VALUE);
    } catch (AuthorizationException hidden) {
      return Integer.MAX_VALUE;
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
