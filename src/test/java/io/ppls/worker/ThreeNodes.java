package io.ppls.worker;

import static io.ppls.testing.Topology.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.ppls.broker.EmbeddedBroker;
import io.ppls.testing.JavaProcess;
import io.ppls.testing.Topology;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.common.Uuid;

/**
 * A Kafka cluster on loopback, as processes with Kafka's default settings. The property
 * ppls.kafka.jars names a folder with another version's jars.
 */
final class ThreeNodes implements AutoCloseable {
  static final int COUNT = 3;

  private final String classPath =
      Optional.ofNullable(System.getProperty("ppls.kafka.jars"))
          .map(folder -> folder + "/*")
          .orElse(System.getProperty("java.class.path"));
  private final Path folder;

  /** The brokers' ports. Each node's controller uses the port after its broker's. */
  private final int[] ports =
      IntStream.generate(EmbeddedBroker::freePort)
          .filter(port -> port % 2 == 0)
          .distinct()
          .limit(COUNT)
          .toArray();

  private final JavaProcess[] nodes = new JavaProcess[COUNT];

  ThreeNodes(Path folder) throws IOException {
    this.folder = folder;
    String cluster = Uuid.randomUuid().toString();
    List<JavaProcess> formatting = new ArrayList<>();
    for (int node = 0; node < COUNT; node++) {
      Files.writeString(config(node), settings(node));
      formatting.add(
          new JavaProcess(
              classPath,
              "kafka.tools.StorageTool",
              List.of(),
              List.of("format", "--cluster-id=" + cluster, "-c", config(node).toString())));
    }
    assertThat(formatting).allMatch(process -> process.awaitExit() == 0);
    for (int node = 0; node < COUNT; node++) {
      start(node);
    }
    awaitWhole();
  }

  String bootstrapServers() {
    return Arrays.stream(ports)
        .mapToObj(port -> "127.0.0.1:" + port)
        .collect(Collectors.joining(","));
  }

  JavaProcess node(int node) {
    return nodes[node];
  }

  void start(int node) throws IOException {
    nodes[node] =
        new JavaProcess(
            classPath, "kafka.Kafka", List.of("-Xmx600m"), List.of(config(node).toString()));
  }

  /** Restarts one node at a time, each once the previous one is back in sync. */
  void restartInTurn(Runnable meanwhile) throws IOException {
    restartInTurn(meanwhile, () -> {});
  }

  void restartInTurn(Runnable meanwhile, Runnable whileOneIsDown) throws IOException {
    for (int node = 0; node < COUNT; node++) {
      meanwhile.run();
      nodes[node].terminate();
      whileOneIsDown.run();
      start(node);
      awaitWhole();
    }
  }

  /** Waits until every node serves, and every replica is in sync. */
  void awaitWhole() {
    await("a whole cluster")
        .atMost(PATIENCE)
        .pollInterval(Duration.ofMillis(500))
        .ignoreExceptions()
        .until(
            () -> {
              try (Admin admin = new Topology(bootstrapServers()).clients().admin()) {
                Set<String> topics =
                    admin.listTopics(new ListTopicsOptions().listInternal(true)).names().get();
                return admin.describeCluster().nodes().get().size() == COUNT
                    && admin.describeTopics(topics).allTopicNames().get().values().stream()
                        .flatMap(topic -> topic.partitions().stream())
                        .allMatch(
                            partition -> partition.isr().size() == partition.replicas().size());
              }
            });
  }

  @Override
  public void close() {
    Arrays.stream(nodes).filter(Objects::nonNull).forEach(JavaProcess::close);
  }

  private Path config(int node) {
    return folder.resolve("node-" + node + ".properties");
  }

  private String settings(int node) {
    String voters =
        IntStream.range(0, COUNT)
            .mapToObj(other -> other + "@127.0.0.1:" + (ports[other] + 1))
            .collect(Collectors.joining(","));
    return String.join(
        "\n",
        "process.roles=broker,controller",
        "node.id=" + node,
        "controller.quorum.voters=" + voters,
        "controller.listener.names=CONTROLLER",
        "listeners=PLAINTEXT://127.0.0.1:"
            + ports[node]
            + ",CONTROLLER://127.0.0.1:"
            + (ports[node] + 1),
        "log.dirs=" + folder.resolve("node-" + node));
  }
}
