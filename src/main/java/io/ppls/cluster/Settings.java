package io.ppls.cluster;

import static io.ppls.error.Names.quote;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.ppls.error.Names;
import io.ppls.error.UsageException;
import io.ppls.source.S3Store;
import io.ppls.spec.Limits;
import io.ppls.wire.RegistryHttp;
import io.ppls.wire.SchemaRegistry;
import java.time.Duration;
import java.util.Arrays;
import java.util.Base64;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Validated settings. This is not a record, because a record's toString would show secrets. */
public final class Settings {
  public static final String KAFKA = "kafka.";
  public static final String BOOTSTRAP_SERVERS = KAFKA + "bootstrap.servers";

  private static final String VARIABLE_PREFIX = "PPLS_";

  /** The variables that Kubernetes and Docker define for a service whose name starts with ppls. */
  private static final Pattern SERVICE_LINK =
      Pattern.compile(".*_(SERVICE_HOST|SERVICE_PORT\\w*|PORT|PORT_\\d+_(TCP|UDP)\\w*)");

  private final Map<Setting, String> own = new EnumMap<>(Setting.class);
  private final Map<String, String> kafka = new HashMap<>();

  /**
   * Throws a UsageException for an unknown key or a bad value. An empty value means the default.
   */
  public Settings(Map<String, String> values) {
    values.forEach(
        (key, value) -> {
          if (key.startsWith(KAFKA)) {
            KafkaKeys.check(key.substring(KAFKA.length()), value.strip());
            kafka.put(key.substring(KAFKA.length()), value.strip());
          } else {
            Setting setting = find(key);
            if (!value.isBlank()) {
              setting.check(value.strip());
              own.put(setting, value.strip());
            }
          }
        });
    if (text(Setting.RESULTS_FRAMING).equals("registry") && text(Setting.REGISTRY_URL).isEmpty()) {
      throw new UsageException("results.framing=registry needs registry.url. Set it too.");
    }
    if (own.containsKey(Setting.REGISTRY_TOKEN) && own.containsKey(Setting.REGISTRY_CREDENTIALS)) {
      throw new UsageException("registry.token and registry.credentials are both set. Remove one.");
    }
  }

  /** PPLS_JOBS_MAX_SECONDS sets jobs.max-seconds, and PPLS_KAFKA_GROUP_ID kafka.group.id. */
  public static Map<String, String> fromVariables(Map<String, String> environment) {
    Map<String, String> keys =
        Arrays.stream(Setting.values()).collect(Collectors.toMap(Settings::variable, Setting::key));
    Map<String, String> values = new HashMap<>();
    environment.forEach(
        (name, value) -> {
          if (keys.containsKey(name)) {
            values.put(keys.get(name), value);
          } else if (!name.startsWith(VARIABLE_PREFIX) || SERVICE_LINK.matcher(name).matches()) {
            return;
          } else if (name.startsWith(VARIABLE_PREFIX + "KAFKA_")) {
            values.put(
                name.substring(VARIABLE_PREFIX.length()).toLowerCase(Locale.ROOT).replace('_', '.'),
                value);
          } else {
            throw new UsageException(
                "The variable %s is no setting.%s Correct it, or unset it.",
                quote(name), Names.suggestion(name, keys.keySet()));
          }
        });
    return values;
  }

  public String text(Setting setting) {
    return own.getOrDefault(setting, setting.defaultValue());
  }

  public long number(Setting setting) {
    return Setting.parse(text(setting));
  }

  /** For a setting whose default depends on the machine. */
  public long number(Setting setting, long defaultValue) {
    return own.containsKey(setting) ? number(setting) : defaultValue;
  }

  public Duration seconds(Setting setting) {
    return Duration.ofSeconds(number(setting));
  }

  public int threads() {
    return (int) number(Setting.THREADS, Runtime.getRuntime().availableProcessors());
  }

  public String bootstrapServers() {
    return kafka.getOrDefault("bootstrap.servers", "127.0.0.1:9092");
  }

  public Limits limits() {
    return new Limits(
        number(Setting.LIMITS_BYTES),
        (int) number(Setting.LIMITS_ROWS),
        (int) number(Setting.LIMITS_COLUMNS),
        (int) number(Setting.LIMITS_BASIS_SIZE),
        (int) number(Setting.LIMITS_LAMBDAS),
        (int) number(Setting.LIMITS_COMPONENTS),
        (int) number(Setting.LIMITS_FOLDS),
        (double) number(Setting.LIMITS_WORK));
  }

  public S3Store s3() {
    return new S3Store(text(Setting.DATA_S3_ENDPOINT), text(Setting.DATA_S3_REGION));
  }

  public @Nullable SchemaRegistry registry() {
    String url = text(Setting.REGISTRY_URL);
    Topics topics = new Topics(this);
    return url.isEmpty()
        ? null
        : new SchemaRegistry(
            new RegistryHttp(
                url,
                authorization(),
                TrustStores.sockets(
                    text(Setting.REGISTRY_TRUSTSTORE), text(Setting.REGISTRY_TRUSTSTORE_PASSWORD))),
            Map.of(
                "FitJob",
                topics.jobs(),
                "FitResult",
                topics.results(),
                "JobMetrics",
                topics.metrics()));
  }

  /** The kafka.* settings, without that prefix. */
  Map<String, String> kafka() {
    return Map.copyOf(kafka);
  }

  /** A Kafka setting in milliseconds, named without its prefix. */
  public Duration kafkaMillis(String key, Duration defaultValue) {
    return kafka.containsKey(key)
        ? Duration.ofMillis(Long.parseLong(kafka.get(key)))
        : defaultValue;
  }

  private String authorization() {
    if (own.containsKey(Setting.REGISTRY_TOKEN)) {
      return "Bearer " + text(Setting.REGISTRY_TOKEN);
    }
    String credentials = text(Setting.REGISTRY_CREDENTIALS);
    return credentials.isEmpty()
        ? ""
        : "Basic " + Base64.getEncoder().encodeToString(credentials.getBytes(UTF_8));
  }

  private static String variable(Setting setting) {
    return VARIABLE_PREFIX + setting.key().toUpperCase(Locale.ROOT).replaceAll("[.-]", "_");
  }

  private static Setting find(String key) {
    for (Setting setting : Setting.values()) {
      if (setting.key().equals(key)) {
        return setting;
      }
    }
    Stream<String> ownKeys = Arrays.stream(Setting.values()).map(Setting::key);
    String hint =
        KafkaKeys.ALL.contains(key)
            ? " Did you mean " + quote(KAFKA + key) + "?"
            : Names.suggestion(
                key, Stream.concat(ownKeys, KafkaKeys.ALL.stream().map(KAFKA::concat)).toList());
    throw new UsageException(
        "There is no setting %s.%s",
        quote(key), hint.isEmpty() ? " docs/operations.md lists them all." : hint);
  }
}
