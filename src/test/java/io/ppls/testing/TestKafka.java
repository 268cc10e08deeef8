package io.ppls.testing;

import io.ppls.broker.EmbeddedBroker;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.apache.kafka.common.utils.Utils;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.kafka.KafkaContainer;
import org.testcontainers.utility.DockerImageName;

/**
 * Gives each test its own {@link Topology} on one real broker: in a container where a Docker engine
 * answers, and embedded elsewhere.
 */
public final class TestKafka implements ParameterResolver {
  private record Broker(String bootstrapServers, AutoCloseable stop) implements AutoCloseable {
    @Override
    public void close() throws Exception {
      stop.close();
    }
  }

  @Override
  public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
    return parameter.getParameter().getType() == Topology.class;
  }

  @Override
  public Object resolveParameter(ParameterContext parameter, ExtensionContext context) {
    Broker broker =
        context
            .getRoot()
            .getStore(ExtensionContext.Namespace.GLOBAL)
            .computeIfAbsent(Broker.class, unused -> start(), Broker.class);
    return new Topology(broker.bootstrapServers);
  }

  private static Broker start() {
    if (!Boolean.getBoolean("ppls.kafka.embedded")
        && DockerClientFactory.instance().isDockerAvailable()) {
      String image = System.getProperty("ppls.kafka.image", "apache/kafka:4.4.0");
      KafkaContainer container =
          new KafkaContainer(
              DockerImageName.parse(image).asCompatibleSubstituteFor("apache/kafka"));
      container.start();
      System.out.println("Integration tests use Testcontainers Kafka (" + image + ").");
      return new Broker(container.getBootstrapServers(), container);
    }
    try {
      Path dataDir = Files.createTempDirectory("ppls-test");
      EmbeddedBroker broker = EmbeddedBroker.start(EmbeddedBroker.freePort(), dataDir, Map.of());
      System.out.println("Integration tests use the embedded Kafka broker.");
      return new Broker(
          broker.bootstrapServers(),
          () -> {
            broker.close();
            Utils.delete(dataDir.toFile());
          });
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
