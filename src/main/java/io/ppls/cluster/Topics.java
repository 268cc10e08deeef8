package io.ppls.cluster;

import java.time.Duration;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.common.errors.UnsupportedVersionException;

/** Names, describes and creates the topics under one prefix. */
public record Topics(Settings settings) {
  /** The retention of the progress topic. */
  public static final Duration NOTES_KEPT = Duration.ofHours(2);

  public static final String MIN_IN_SYNC = "min.insync.replicas";
  public static final String CLEANUP_POLICY = "cleanup.policy";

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

  /** It has one partition, and is created when there is enough to index. */
  public String index() {
    return named("index");
  }

  /** The topics that a worker listens to, and can do without. Each has one partition. */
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

  /** Three replicas survive the loss of a broker. A smaller cluster can hold one on each. */
  public static int safeReplicas(Admin admin) {
    try {
      return Math.min(SAFE_REPLICAS, brokers(admin, true));
    } catch (UnsupportedVersionException beforeKafka4) {
      return Math.min(SAFE_REPLICAS, brokers(admin, false));
    }
  }

  /** This min.insync.replicas lets one broker be down, while every write is on all the others. */
  public static int safeInSync(int replicas) {
    return Math.max(1, replicas - 1);
  }

  private static int brokers(Admin admin, boolean alsoThoseDown) {
    DescribeClusterOptions options =
        new DescribeClusterOptions().timeoutMs(TIMEOUT_MILLIS).includeFencedBrokers(alsoThoseDown);
    return Futures.get(admin.describeCluster(options).nodes()).size();
  }

  private void create(Admin admin, String topic) {
    int partitions =
        required().contains(topic) ? (int) settings.number(Setting.TOPIC_PARTITIONS) : 1;
    // Kafka also places replicas on a broker that is down, so only it can say how many fit.
    List<Integer> replicas =
        settings.text(Setting.TOPIC_REPLICAS).isEmpty()
            ? List.of(SAFE_REPLICAS, 2, 1, TopicRequest.CLUSTER_DEFAULT)
            : List.of((int) settings.number(Setting.TOPIC_REPLICAS));
    new TopicRequest(topic, partitions, config(topic)).create(admin, replicas);
  }

  private Map<String, String> config(String topic) {
    Map<String, String> config = new HashMap<>();
    // The cluster's default may be compaction, which drops records that share a job's id.
    config.put(CLEANUP_POLICY, "delete");
    config.put(TopicRequest.MAX_BYTES, Long.toString(settings.number(Setting.MESSAGE_MAX_BYTES)));
    config.put(TopicRequest.MAX_DECOMPRESSED_BYTES, Long.toString(Clients.largestRecord(settings)));
    if (topic.equals(jobs())) {
      // Timestamps order the jobs that share an id, and brokers' clocks agree better than senders'.
      config.put(TopicRequest.TIMESTAMP_TYPE, "LogAppendTime");
    }
    if (topic.equals(progress())) {
      Stream.of("retention.ms", "segment.ms")
          .forEach(key -> config.put(key, Long.toString(NOTES_KEPT.toMillis())));
    }
    return config;
  }

  private String named(String suffix) {
    return settings.text(Setting.TOPIC_PREFIX) + "." + suffix;
  }
}
