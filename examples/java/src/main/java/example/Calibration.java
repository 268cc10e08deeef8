package example;

import io.ppls.Ppls;
import io.ppls.PplsClient;
import io.ppls.avro.FitJob;
import io.ppls.avro.FitResult;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** Fits y = 1 + a + 2b here and, given Kafka's address, on a worker too. */
public final class Calibration {
  private Calibration() {}

  public static void main(String[] arguments) {
    double[][] rows = {{0, 0, 1}, {1, 0, 2}, {0, 1, 3}, {1, 1, 4}, {2, 1, 5}, {1, 2, 6}};
    FitJob job = Ppls.job("plane", "{\"responses\": [\"y\"]}", List.of("a", "b", "y"), rows);
    print("here", Ppls.fit(job));

    if (arguments.length > 0) {
      try (PplsClient client = new PplsClient(Map.of("kafka.bootstrap.servers", arguments[0]))) {
        print("on a worker", client.submit(job).await(Duration.ofMinutes(1)).orElseThrow());
      }
    }
  }

  private static void print(String where, FitResult result) {
    double[][] predicted = Ppls.predict(result, List.of("b", "a"), new double[][] {{3, 2}});
    System.out.println("Fitted " + where + ": y is " + Math.round(predicted[0][0]));
  }
}
