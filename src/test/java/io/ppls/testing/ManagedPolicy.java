package io.ppls.testing;

import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.server.policy.CreateTopicPolicy;

/** A broker's policy that limits topics as managed services do. A topic's name picks the rules. */
public final class ManagedPolicy implements CreateTopicPolicy {
  private static final Set<String> EDITABLE =
      Set.of("cleanup.policy", "max.message.bytes", "retention.ms");

  @Override
  public void validate(RequestMetadata request) {
    Map<String, String> config = request.configs();
    switch (request.topic().substring(0, request.topic().indexOf('.'))) {
      case "silent" ->
          require(
              EDITABLE.containsAll(config.keySet())
                  && Long.parseLong(config.getOrDefault("max.message.bytes", "0")) <= 8 << 20,
              "not allowed");
      case "naming" -> require(!config.containsKey("retention.ms"), "retention.ms is fixed");
      case "bare" -> require(config.isEmpty(), "not allowed");
      default -> {}
    }
  }

  private static void require(boolean allowed, String otherwise) {
    if (!allowed) {
      throw new PolicyViolationException(otherwise);
    }
  }

  @Override
  public void configure(Map<String, ?> settings) {}

  @Override
  public void close() {}
}
