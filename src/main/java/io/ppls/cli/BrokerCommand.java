package io.ppls.cli;

import io.ppls.broker.EmbeddedBroker;
import io.ppls.cluster.Settings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(description = "Run real single-node Kafka on loopback, until it is stopped.")
final class BrokerCommand implements Callable<Integer> {
  static final String DEFAULT_DATA_DIR = "ppls-data";

  private final Terminal terminal;

  @Option(
      names = "--port",
      paramLabel = "N",
      description = "Default: 9092. The controller takes the next one.")
  private int port = 9092;

  @Option(
      names = "--data-dir",
      paramLabel = "DIR",
      description = "The folder for its data (default: " + DEFAULT_DATA_DIR + ").")
  private Path dataDir = Path.of(DEFAULT_DATA_DIR);

  BrokerCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    Logging.start(new Settings(Map.of()));
    try (Service service = new Service(Exit.DONE)) {
      EmbeddedBroker broker = EmbeddedBroker.start(port, dataDir, Map.of());
      service.onStop(broker::close);
      terminal.note(
          "Kafka is ready on %s, with its data in %s. Ctrl-C stops it.",
          broker.bootstrapServers(), dataDir);
      service.await(new CompletableFuture<>());
    }
    return Exit.DONE;
  }
}
