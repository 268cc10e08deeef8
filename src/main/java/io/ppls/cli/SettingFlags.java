package io.ppls.cli;

import static io.ppls.error.Names.quote;

import io.ppls.cluster.Setting;
import io.ppls.cluster.Settings;
import io.ppls.error.UsageException;
import io.ppls.table.cells.Encodings;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Settings from a file, from PPLS_* variables and from flags. Later ones win. */
final class SettingFlags {
  @Option(
      names = "--bootstrap-server",
      paramLabel = "HOST:PORT",
      description = "Kafka's address (default: 127.0.0.1:9092).")
  private @Nullable String bootstrapServers;

  @Option(
      names = "--config",
      paramLabel = "FILE",
      description = "A properties file of settings; see docs/operations.md.")
  private @Nullable String file;

  @Option(
      names = "-X",
      paramLabel = "KEY=VALUE",
      description = "One setting. Keys that start with kafka. go to the Kafka clients.")
  private List<String> pairs = new ArrayList<>();

  Map<String, String> values(Terminal terminal) throws IOException {
    Map<String, String> values = new HashMap<>();
    if (file != null) {
      Properties properties = new Properties();
      try {
        properties.load(
            new StringReader(Encodings.text(Files.readAllBytes(UserFiles.existing(file)))));
      } catch (IllegalArgumentException e) {
        throw new UsageException(
            "%s is not a properties file. Double any backslash in it.", quote(file));
      }
      properties.stringPropertyNames().forEach(key -> values.put(key, properties.getProperty(key)));
    }
    values.putAll(Settings.fromVariables(terminal.environment()));
    for (String pair : pairs) {
      int equals = pair.indexOf('=');
      if (equals < 1) {
        throw new UsageException("-X takes KEY=VALUE, as in -X kafka.session.timeout.ms=6000.");
      }
      values.put(pair.substring(0, equals).strip(), pair.substring(equals + 1));
    }
    SpecFlags.set(bootstrapServers, servers -> values.put(Settings.BOOTSTRAP_SERVERS, servers));
    return values;
  }

  /**
   * Reads the settings and silences the log, since a client command reports Kafka's faults itself.
   */
  Settings forClient(Terminal terminal) throws IOException {
    Settings settings = new Settings(values(terminal));
    if (settings.text(Setting.LOG_LEVEL).equals("debug")) {
      Logging.start(settings);
    } else {
      Logging.silence();
    }
    return settings;
  }
}
