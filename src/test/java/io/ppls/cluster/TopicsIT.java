package io.ppls.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.ppls.broker.EmbeddedBroker;
import io.ppls.error.UnavailableException;
import io.ppls.testing.ManagedPolicy;
import io.ppls.testing.Topology;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.common.config.ConfigResource;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Creating topics on a real broker that compacts by default, and has a policy. */
class TopicsIT {
  private static EmbeddedBroker broker;
  private static Admin admin;

  @BeforeAll
  static void start(@TempDir Path folder) throws IOException {
    broker =
        EmbeddedBroker.start(
            EmbeddedBroker.freePort(),
            folder,
            Map.of(
                "log.cleanup.policy",
                "compact",
                "create.topic.policy.class.name",
                ManagedPolicy.class.getName()));
    admin = new Topology(broker.bootstrapServers()).clients().admin();
  }

  @AfterAll
  static void stop() {
    admin.close();
    broker.close();
  }

  @Test
  void noTopicOfJobsOrResultsInheritsCompaction() {
    Topics topics = topics("topic.prefix=free");

    assertThat(topics.required())
        .allSatisfy(
            topic -> assertThat(create(topics, topic)).containsEntry("cleanup.policy", "delete"));
  }

  @Test
  void aPolicyThatNamesNoSettingLeavesThoseThatMatterMost() {
    Topics topics = topics("topic.prefix=silent");

    assertThat(create(topics, topics.progress()))
        .isEqualTo(
            Map.of(
                "cleanup.policy", "delete",
                "max.message.bytes", "8388608",
                "retention.ms", "7200000"));
  }

  @Test
  void aPolicyThatNamesASettingCostsOnlyThatOne() {
    Topics topics = topics("topic.prefix=naming");

    assertThat(create(topics, topics.progress()))
        .doesNotContainKey("retention.ms")
        .containsEntry("max.message.bytes", "16777216")
        .containsKeys("segment.ms", "min.insync.replicas", "max.decompressed.message.bytes");
  }

  @Test
  void aPolicyThatAllowsNoSettingStillGivesTheTopic() {
    Topics topics = topics("topic.prefix=bare");

    assertThat(create(topics, topics.jobs())).isEmpty();
  }

  @Test
  void aSettingThatTheBrokerFindsInvalidIsLeftOut() {
    new TopicRequest("older.jobs", 1, Map.of("segment.ms", "-5", "retention.ms", "1000"))
        .create(admin, List.of(TopicRequest.CLUSTER_DEFAULT));

    assertThat(ownSettings("older.jobs")).isEqualTo(Map.of("retention.ms", "1000"));
  }

  @Test
  void theReplicasThatAUserSetAreNotLowered() {
    Topics topics = topics("topic.replicas=3");

    assertThatThrownBy(() -> topics.createMissing(admin, topics.required()))
        .isInstanceOf(UnavailableException.class)
        .hasMessageContainingAll("replication factor", "Change the topic.* settings");
  }

  private static Topics topics(String setting) {
    return new Topics(new Topology(broker.bootstrapServers()).settings(setting));
  }

  private static Map<String, String> create(Topics topics, String topic) {
    topics.createMissing(admin, List.of(topic));
    return ownSettings(topic);
  }

  private static Map<String, String> ownSettings(String topic) {
    ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
    Config config =
        await()
            .ignoreExceptions()
            .until(
                () -> admin.describeConfigs(List.of(resource)).all().get().get(resource),
                Objects::nonNull);
    return config.entries().stream()
        .filter(entry -> entry.source() == ConfigEntry.ConfigSource.DYNAMIC_TOPIC_CONFIG)
        .collect(Collectors.toMap(ConfigEntry::name, ConfigEntry::value));
  }
}
