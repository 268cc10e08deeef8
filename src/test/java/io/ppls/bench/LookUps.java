package io.ppls.bench;

import io.ppls.PplsClient;
import io.ppls.broker.EmbeddedBroker;
import io.ppls.testing.PastJobs;
import io.ppls.testing.Topology;
import io.ppls.worker.Worker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Utils;

/** Times looking up an id among few results and among many. */
final class LookUps {
  private LookUps() {}

  static void run() throws IOException {
    Path dataDir = Files.createTempDirectory("ppls-bench");
    try (EmbeddedBroker broker =
        EmbeddedBroker.start(EmbeddedBroker.freePort(), dataDir, Map.of())) {
      List<Topology> sizes = new ArrayList<>();
      List<Integer> counts = List.of(1_000, 1_000_000);
      for (int count : counts) {
        Topology kafka = new Topology(broker.bootstrapServers());
        kafka.set("topic.partitions=");
        PastJobs.publish(kafka, "job-", count, System.currentTimeMillis() - count);
        try (Worker unused = Worker.start(kafka.settings())) {
          PastJobs.awaitIndex(kafka);
        }
        sizes.add(kafka);
      }
      System.out.println("question                ms at 1,000  ms at 1,000,000  ratio");
      try (PplsClient few = new PplsClient(sizes.get(0).values());
          PplsClient many = new PplsClient(sizes.get(1).values())) {
        compare("status, oldest id", few, many, client -> state(client, "job-0", "FAILED"));
        compare("status, unknown id", few, many, client -> state(client, "never", "UNKNOWN"));
        compare(
            "result, oldest id",
            few,
            many,
            client -> client.result("job-0", Duration.ZERO).orElseThrow());
      }
      List<Double> whole =
          sizes.stream()
              .map(
                  kafka ->
                      Launcher.seconds(
                          Stream.concat(Stream.of("status", "job-0"), kafka.flags().stream())
                              .toArray()))
              .toList();
      print("./ppls status, oldest", whole.get(0), whole.get(1));
    } finally {
      Utils.delete(dataDir.toFile());
    }
  }

  private static String state(PplsClient client, String id, String expected) {
    return Optional.of(client.status(id).state()).filter(expected::equals).orElseThrow();
  }

  private static void compare(
      String question, PplsClient few, PplsClient many, Function<PplsClient, Object> ask) {
    double small = Stopwatch.warmSeconds(() -> ask.apply(few), 2);
    double large = Stopwatch.warmSeconds(() -> ask.apply(many), 2);
    print(question, small, large);
  }

  private static void print(String question, double small, double large) {
    System.out.printf(
        "%-22s %12.0f %16.0f %6.2f%n", question, 1e3 * small, 1e3 * large, large / small);
  }
}
