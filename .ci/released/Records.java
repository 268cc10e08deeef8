import io.ppls.Ppls;
import io.ppls.PplsClient;
import io.ppls.avro.BasisSpec;
import io.ppls.avro.BasisType;
import io.ppls.avro.FitJob;
import io.ppls.avro.FitResult;
import io.ppls.avro.FitSpec;
import io.ppls.avro.JobData;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** Uses the generated records' constructors, builders and decoders. Compiled against the release. */
public final class Records {
  private Records() {}

  /** Takes Kafka's address, a model file, and a file with a record of the results topic. */
  public static void main(String[] arguments) throws IOException {
    List<List<Double>> rows =
        List.of(
            List.of(0.0, 0.0, 1.0),
            List.of(1.0, 0.0, 2.0),
            List.of(0.0, 1.0, 3.0),
            List.of(1.0, 1.0, 4.0),
            List.of(2.0, 1.0, 5.0),
            List.of(1.0, 2.0, 6.0));
    FitSpec spec =
        FitSpec.newBuilder()
            .setResponses(List.of("y"))
            .setBasis(new BasisSpec(BasisType.LINEAR, null, null, null, null))
            .build();
    JobData data = new JobData(List.of("a", "b", "y"), rows, null, null, null, null, null);
    try (PplsClient client = new PplsClient(Map.of("kafka.bootstrap.servers", arguments[0]))) {
      FitJob job = new FitJob("built", spec, data, null, null);
      FitResult result = client.submit(job).await(Duration.ofMinutes(1)).orElseThrow();
      System.out.printf(
          "%s: %s, %d components; stored: %s, %s%n",
          result.getJobId(),
          result.getStatus(),
          result.getSelected().getComponents(),
          Ppls.readModel(Path.of(arguments[1])).getJobId(),
          FitResult.fromByteBuffer(ByteBuffer.wrap(Files.readAllBytes(Path.of(arguments[2]))))
              .getJobId());
    }
  }
}
