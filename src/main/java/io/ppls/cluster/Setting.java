package io.ppls.cluster;

import io.ppls.error.UsageException;
import io.ppls.format.Format;
import io.ppls.spec.Limits;
import java.math.BigDecimal;

/** Every setting of ppls itself. docs/operations.md explains them. */
public enum Setting {
  TOPIC_PREFIX(
      "topic.prefix", "ppls", matching("[\\w.-]{1,200}", "letters, digits, '.', '_' and '-'")),
  TOPIC_PARTITIONS("topic.partitions", "6", between(1, 10_000)),
  TOPIC_REPLICAS("topic.replicas", "", between(1, 100)),
  MESSAGE_MAX_BYTES("message.max-bytes", "16777216", between(65_536, 1 << 28)),
  WORKER_NAME("worker.name", "", matching("[\\w.-]{1,100}", "letters, digits, '.', '_' and '-'")),
  THREADS("threads", "", between(1, 4096)),
  HTTP_HOST("http.host", "127.0.0.1", matching("[\\w.:-]+", "an address, such as 0.0.0.0")),
  HTTP_PORT("http.port", "9404", between(0, 65_535)),
  MEMORY_BYTES("memory.bytes", "", between(1 << 22, Long.MAX_VALUE)),
  JOBS_MAX_RUNNING("jobs.max-running", "", between(1, 4096)),
  JOBS_MAX_LONG("jobs.max-long", "", between(1, 4096)),
  JOBS_MAX_SECONDS("jobs.max-seconds", "86400", between(1, Integer.MAX_VALUE)),
  JOBS_MAX_ATTEMPTS("jobs.max-attempts", "4", between(2, 99)),
  JOBS_RETRY_SECONDS("jobs.retry-seconds", "3600", between(0, Integer.MAX_VALUE)),
  JOBS_FORMAT(
      "jobs.format",
      "1",
      matching(
          String.join("|", Format.numbers()), "one of " + String.join(", ", Format.numbers()))),
  DRAIN_SECONDS("drain.seconds", "20", between(0, 86_400)),
  HANDOVER_SECONDS("handover.seconds", "3600", between(0, 86_400)),
  DATA_ALLOWED_PREFIXES(
      "data.allowed-prefixes", "", matching(".*", "URIs on one line, separated by commas")),
  DATA_TIMEOUT_SECONDS("data.timeout-seconds", "600", between(1, Integer.MAX_VALUE)),
  DATA_STAGE(
      "data.stage",
      "",
      matching("(file:/|s3://).*", "a folder, as in file:///data/stage/ or s3://bucket/stage/")),
  DATA_S3_ENDPOINT(
      "data.s3.endpoint",
      "",
      matching(
          "https?://([\\w.-]+|\\[[\\w:]+])(:\\d{1,5})?(/[\\w./~-]*)?",
          "an http or https URL, without a user or password")),
  DATA_S3_REGION(
      "data.s3.region", "", matching("[A-Za-z0-9-]+", "a region's name, such as eu-west-1")),
  REGISTRY_URL(
      "registry.url",
      "",
      matching(
          "https?://[\\w.:\\[\\]-]+(/[\\w./~-]*)?",
          "an http or https URL; a user and password go in registry.credentials")),
  REGISTRY_CREDENTIALS("registry.credentials", "", matching("[^:]*:.*", "user:password")),
  REGISTRY_TOKEN("registry.token", "", matching("[!-~]+", "a bearer token, without spaces")),
  REGISTRY_TRUSTSTORE("registry.truststore", "", matching(".+", "a file name")),
  REGISTRY_TRUSTSTORE_PASSWORD(
      "registry.truststore-password", "", matching(".+", "a password on one line")),
  RESULTS_FRAMING(
      "results.framing",
      "single-object",
      matching("single-object|registry", "single-object or registry")),
  LIMITS_BYTES("limits.bytes", Limits.DEFAULT.maxBytes(), between(1, Long.MAX_VALUE)),
  LIMITS_ROWS("limits.rows", Limits.DEFAULT.maxRows(), between(1, 1 << 30)),
  LIMITS_COLUMNS("limits.columns", Limits.DEFAULT.maxColumns(), between(1, 1 << 26)),
  LIMITS_BASIS_SIZE("limits.basis-size", Limits.DEFAULT.maxBasisSize(), between(1, 40_000)),
  LIMITS_LAMBDAS("limits.lambdas", Limits.DEFAULT.maxLambdas(), between(1, 1 << 20)),
  LIMITS_COMPONENTS("limits.components", Limits.DEFAULT.maxComponents(), between(1, 1 << 20)),
  LIMITS_FOLDS("limits.folds", Limits.DEFAULT.maxFolds(), between(1, 1 << 30)),
  LIMITS_WORK("limits.work", (long) Limits.DEFAULT.maxWork(), between(1, Long.MAX_VALUE)),
  LOG_FORMAT("log.format", "text", matching("text|json", "text or json")),
  LOG_LEVEL("log.level", "info", matching("debug|info|warn|error", "debug, info, warn or error"));

  /** Which values a setting takes: a pattern, or else a range of whole numbers. */
  private record Rule(String pattern, long min, long max, String description) {}

  private final String key;
  private final String defaultValue;

  @SuppressWarnings("ImmutableEnumChecker") // A Rule is immutable, but is not annotated so.
  private final Rule rule;

  Setting(String key, Object defaultValue, Rule rule) {
    this.key = key;
    this.defaultValue = defaultValue.toString();
    this.rule = rule;
  }

  public String key() {
    return key;
  }

  /** Returns an empty text if there is no default, or if it depends on the machine. */
  public String defaultValue() {
    return defaultValue;
  }

  /** The message leaves the value out, since it may be a secret. */
  void check(String value) {
    boolean valid = rule.pattern.isEmpty() ? isInRange(value) : value.matches(rule.pattern);
    if (!valid) {
      throw new UsageException("The setting %s takes %s.", key, rule.description);
    }
  }

  /** Takes 1e9 as well as 1000000000. */
  static long parse(String number) {
    return new BigDecimal(number).longValueExact();
  }

  private boolean isInRange(String value) {
    try {
      return parse(value) >= rule.min && parse(value) <= rule.max;
    } catch (NumberFormatException | ArithmeticException notWhole) {
      return false;
    }
  }

  private static Rule matching(String pattern, String description) {
    return new Rule(pattern, 0, 0, description);
  }

  private static Rule between(long min, long max) {
    return new Rule(
        "",
        min,
        max,
        "a whole number from " + min + (max >= Integer.MAX_VALUE ? " up" : " to " + max));
  }
}
