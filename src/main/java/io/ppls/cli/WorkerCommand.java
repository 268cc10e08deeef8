package io.ppls.cli;

import static java.util.Objects.requireNonNullElse;

import io.ppls.broker.EmbeddedBroker;
import io.ppls.cluster.Setting;
import io.ppls.cluster.Settings;
import io.ppls.error.UsageException;
import io.ppls.worker.Worker;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description = "Run the service: take jobs from Kafka, fit them, publish the results.",
    footer = {
      "",
      "Settings come from --config, then PPLS_* variables, then flags. SIGTERM drains."
    })
final class WorkerCommand implements Callable<Integer> {
  private static final Pattern LOOPBACK =
      Pattern.compile("(?:127\\.0\\.0\\.1|localhost):(\\d{1,5})");

  private final Terminal terminal;

  @Mixin private final SettingFlags flags = new SettingFlags();

  @Option(
      names = "--http-port",
      paramLabel = "N",
      description = "The port of /metrics, /live and /ready (default: 9404; 0 takes any).")
  private @Nullable String httpPort;

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "Threads that compute (default: one per core).")
  private @Nullable String threads;

  @Option(
      names = "--embedded",
      description = "Also run the broker, at the bootstrap server's port.")
  private boolean embedded;

  @Option(
      names = "--data-dir",
      paramLabel = "DIR",
      description =
          "The embedded broker's folder (default: " + BrokerCommand.DEFAULT_DATA_DIR + ").")
  private @Nullable Path dataDir;

  WorkerCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() throws IOException {
    Map<String, String> values = flags.values(terminal);
    SpecFlags.set(httpPort, port -> values.put(Setting.HTTP_PORT.key(), port));
    SpecFlags.set(threads, count -> values.put(Setting.THREADS.key(), count));
    Settings settings = new Settings(values);
    if (dataDir != null && !embedded) {
      throw new UsageException(
          "--data-dir is for the embedded broker. Add --embedded, or leave it out.");
    }
    Logging.start(settings);
    try (Service service = new Service(Exit.DONE)) {
      if (embedded) {
        Path folder = requireNonNullElse(dataDir, Path.of(BrokerCommand.DEFAULT_DATA_DIR));
        service.onStop(EmbeddedBroker.start(loopbackPort(settings), folder, Map.of())::close);
      }
      Worker worker = Worker.start(settings);
      service.onStop(worker::close);
      service.await(worker.ended());
    }
    return Exit.DONE;
  }

  private static int loopbackPort(Settings settings) {
    Matcher address = LOOPBACK.matcher(settings.bootstrapServers());
    if (!address.matches()) {
      throw new UsageException(
          "The embedded broker listens on loopback only. Use --bootstrap-server 127.0.0.1:PORT, or drop --embedded.");
    }
    return Integer.parseInt(address.group(1));
  }
}
