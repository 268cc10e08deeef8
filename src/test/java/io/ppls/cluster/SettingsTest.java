package io.ppls.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.ppls.error.UsageException;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsTest {
  @ParameterizedTest
  @CsvSource({
    "thread, 2, Did you mean 'threads'?",
    "session.timeout.ms, 6000, Did you mean 'kafka.session.timeout.ms'?",
    "kafka.sesion.timeout.ms, 6000, Did you mean 'kafka.session.timeout.ms'?",
    "jobs.format, 0, 'one of 1, 2, 3'",
    "threads, 0, from 1 to 4096",
    "registry.url, http://me:secret@127.0.0.1, registry.credentials",
    "results.framing, registry, needs registry.url",
    "kafka.enable.auto.commit, true, exactly-once",
    "kafka.isolation.level, read_uncommitted, exactly-once",
    "kafka.auto.offset.reset, latest, exactly-once",
    "kafka.acks, 1, exactly-once",
    "kafka.enable.idempotence, false, exactly-once",
    "kafka.transactional.id, shared, exactly-once"
  })
  void refusesWithTheRemedy(String key, String value, String remedy) {
    assertThatThrownBy(() -> new Settings(Map.of(key, value)))
        .isInstanceOf(UsageException.class)
        .hasMessageContaining(remedy)
        .hasMessageNotContaining("secret");
  }

  @Test
  void variablesSpellKeysAndServiceLinksAreNoSettings() {
    Map<String, String> environment =
        Map.of(
            "PPLS_JOBS_MAX_SECONDS",
            "9",
            "PPLS_KAFKA_GROUP_ID",
            "g",
            "PPLS_WORKER_SERVICE_HOST",
            "x",
            "PPLS_KAFKA_PORT_9092_TCP",
            "x",
            "HOME",
            "x");
    assertThat(Settings.fromVariables(environment))
        .isEqualTo(Map.of("jobs.max-seconds", "9", "kafka.group.id", "g"));
    assertThatThrownBy(() -> Settings.fromVariables(Map.of("PPLS_THREAD", "2")))
        .hasMessageContaining("'PPLS_THREADS'");
  }

  @Test
  void aMalformedLoginIsNotQuoted() {
    Settings settings =
        new Settings(
            Map.of(
                "kafka.security.protocol",
                "SASL_PLAINTEXT",
                "kafka.sasl.mechanism",
                "PLAIN",
                "kafka.sasl.jaas.config",
                "Module required password=my secret;"));
    assertThatThrownBy(() -> new Clients(settings).admin())
        .hasMessageContaining("sasl.jaas.config")
        .hasMessageNotContaining("secret");
  }
}
