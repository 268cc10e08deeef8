package io.ppls.broker;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.ppls.error.UsageException;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Properties;
import java.util.Random;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.MetadataVersion;

/** One KRaft node on loopback, with its controller on the next port. */
public final class EmbeddedBroker implements AutoCloseable {
  private static final String HOST = "127.0.0.1";
  private static final int NODE = 1;
  private static final String CONTROLLER = "CONTROLLER";

  private final KafkaRaftServer server;
  private final int port;

  private EmbeddedBroker(KafkaRaftServer server, int port) {
    this.server = server;
    this.port = port;
  }

  /** Formats the folder if it is new, and otherwise carries on with what it holds. */
  public static EmbeddedBroker start(int port, Path dataDir, Map<String, String> overrides)
      throws IOException {
    if (port < 1 || port > 65_534) {
      throw new UsageException("The port is %d. Use one from 1 to 65534.", port);
    }
    if (!isFree(port) || !isFree(port + 1)) {
      throw new UsageException(
          "The broker needs ports %d and %d, and one is in use. Stop what uses it, or choose another port.",
          port, port + 1);
    }
    Path folder = Files.createDirectories(dataDir).toAbsolutePath();
    DataFolder.requireUsable(folder);
    format(folder);
    Properties config = new Properties();
    config.putAll(config(port, folder));
    config.putAll(overrides);
    KafkaRaftServer server = new KafkaRaftServer(KafkaConfig.fromProps(config, false), Time.SYSTEM);
    CrashRecovery.startUp(server, NODE);
    return new EmbeddedBroker(server, port);
  }

  /** Finds a port that is free at the moment, and whose successor is free too. */
  public static int freePort() {
    // These ports lie below the range that outgoing connections use.
    return new Random()
        .ints(20_000, 32_000)
        .filter(port -> isFree(port) && isFree(port + 1))
        .findFirst()
        .orElseThrow();
  }

  public String bootstrapServers() {
    return HOST + ":" + port;
  }

  @Override
  public void close() {
    server.shutdown();
    server.awaitShutdown();
  }

  private static Map<String, String> config(int port, Path folder) {
    String controller = HOST + ":" + (port + 1);
    return Map.ofEntries(
        Map.entry("process.roles", "broker,controller"),
        Map.entry("node.id", Integer.toString(NODE)),
        Map.entry("controller.quorum.voters", NODE + "@" + controller),
        Map.entry("controller.listener.names", CONTROLLER),
        Map.entry(
            "listeners",
            "PLAINTEXT://" + HOST + ":" + port + "," + CONTROLLER + "://" + controller),
        Map.entry("log.dirs", folder.toString()),
        // Only a worker or client knows the sizes that a topic needs.
        Map.entry("auto.create.topics.enable", "false"),
        Map.entry("offsets.topic.replication.factor", "1"),
        Map.entry("offsets.topic.num.partitions", "1"),
        Map.entry("transaction.state.log.replication.factor", "1"),
        Map.entry("transaction.state.log.min.isr", "1"),
        Map.entry("transaction.state.log.num.partitions", "1"),
        Map.entry("share.coordinator.state.topic.replication.factor", "1"),
        Map.entry("share.coordinator.state.topic.min.isr", "1"),
        // Records never expire, so neither may the offsets that say which jobs are done.
        Map.entry("log.retention.ms", "-1"),
        Map.entry("offsets.retention.minutes", Integer.toString(100 * 365 * 24 * 60)),
        Map.entry("log.cleaner.dedupe.buffer.size", Integer.toString(4 << 20)),
        // The defaults suit a cluster; a lone node can start, and recover, much sooner.
        Map.entry("group.initial.rebalance.delay.ms", "0"),
        Map.entry("broker.session.timeout.ms", "2000"),
        Map.entry("broker.heartbeat.interval.ms", "500"),
        Map.entry("transaction.abort.timed.out.transaction.cleanup.interval.ms", "1000"));
  }

  private static void format(Path folder) throws IOException {
    if (Files.exists(folder.resolve(DataFolder.MARKER))) {
      return;
    }
    try {
      new Formatter()
          .setPrintStream(new PrintStream(OutputStream.nullOutputStream(), false, UTF_8))
          .setNodeId(NODE)
          .setClusterId(Uuid.randomUuid().toString())
          .addDirectory(folder.toString())
          .setMetadataLogDirectory(folder.toString())
          .setControllerListenerName(CONTROLLER)
          .setReleaseVersion(MetadataVersion.latestProduction())
          .run();
    } catch (Exception e) {
      throw new IOException("Cannot prepare " + folder + " for Kafka: " + e.getMessage(), e);
    }
  }

  private static boolean isFree(int port) {
    try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
      return socket.isBound();
    } catch (IOException inUse) {
      return false;
    }
  }
}
