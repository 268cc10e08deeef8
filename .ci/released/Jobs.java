import io.ppls.Ppls;
import io.ppls.PplsClient;
import io.ppls.PplsClient.JobStatus;
import io.ppls.PplsClient.Submission;
import io.ppls.PplsModel.Samples;
import io.ppls.avro.FitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;

/** Follows and cancels jobs with PplsClient. Compiled against the release. */
public final class Jobs {
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  private Jobs() {}

  /** Takes Kafka's address, a table, and a file with the spec of a job that runs for hours. */
  public static void main(String[] arguments) throws Exception {
    Samples table = Models.read(arguments[1]);
    String spec = Files.readString(Path.of(arguments[2]));
    try (PplsClient client = new PplsClient(Map.of("kafka.bootstrap.servers", arguments[0]))) {
      Submission endless = client.submit(Ppls.job("endless", spec, table.columns(), table.rows()));
      FitResult result = client.submit(Models.job(table, "y")).await(PATIENCE).orElseThrow();
      JobStatus status = client.status("java");
      System.out.printf(
          "%s at %s, %d test figures, found again: %s, cancelled: %s, %s%n",
          status.state(),
          status.progress(),
          result.getTest().size(),
          client.result("java", Duration.ZERO).orElseThrow().equals(result),
          client.cancel("endless"),
          endless.await(PATIENCE).orElseThrow().getError().getCode());
    }
  }
}
