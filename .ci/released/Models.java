import com.fasterxml.jackson.databind.ObjectMapper;
import io.ppls.Ppls;
import io.ppls.PplsModel;
import io.ppls.PplsModel.Prediction;
import io.ppls.PplsModel.Samples;
import io.ppls.avro.BasisSpec;
import io.ppls.avro.BasisType;
import io.ppls.avro.FitJob;
import io.ppls.avro.FitResult;
import io.ppls.avro.Knots;
import io.ppls.avro.TestRowsSpec;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;

/** Calls every method of Ppls and PplsModel, and prints JSON. Compiled against the release. */
public final class Models {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final List<String> TEXT_COLUMNS = List.of("sample", "site", "batch");
  private static final List<String> TABLES =
      List.of("coefficients", "vip", "held-out", "outliers", "grid", "members");

  private Models() {}

  /** Takes a file to write, a table to fit, and then pairs of a model file and new rows. */
  public static void main(String[] arguments) throws Exception {
    Path copy = Path.of(arguments[0]);
    List<Object> uses = new ArrayList<>();
    for (int i = 2; i < arguments.length; i += 2) {
      Ppls.writeModel(Ppls.readModel(Path.of(arguments[i])), copy);
      uses.add(use(Ppls.readModel(copy), read(arguments[i + 1])));
    }
    Samples training = read(arguments[1]);
    JSON.writeValue(
        System.out,
        Map.of(
            "uses", uses,
            "fit", plain(Ppls.fit(job(training, "y"))),
            "failure", Ppls.fit(job(training, "absent")).getError().getCode(),
            "no model", orRefusal(() -> Ppls.readModel(Path.of(arguments[1])).getJobId())));
  }

  static FitJob job(Samples table, String response) {
    String spec = "{\"responses\": [\"" + response + "\"], \"categories\": [\"site\"]}";
    FitJob job = Ppls.job("java", spec, table.columns(), table.rows(), table.texts());
    job.getSpec().setBasis(new BasisSpec(BasisType.SPLINE, 8, 2, null, null, Knots.QUANTILES));
    job.getSpec().setTestRows(new TestRowsSpec("batch", "B1", null));
    job.getSpec().setWeightColumn("weight");
    job.getSpec().setExclude(List.of("sample"));
    return job;
  }

  static Samples read(String csv) throws IOException {
    List<String[]> lines =
        Files.readAllLines(Path.of(csv)).stream().map(line -> line.split(",", -1)).toList();
    List<String> header = List.of(lines.get(0));
    List<String[]> body = lines.subList(1, lines.size());
    List<String> columns = header.stream().filter(name -> !TEXT_COLUMNS.contains(name)).toList();
    double[][] rows =
        body.stream()
            .map(
                cells ->
                    columns.stream()
                        .map(name -> cells[header.indexOf(name)])
                        .mapToDouble(cell -> cell.isEmpty() ? Double.NaN : Double.parseDouble(cell))
                        .toArray())
            .toArray(double[][]::new);
    Map<String, List<String>> texts = new LinkedHashMap<>();
    for (String name : TEXT_COLUMNS) {
      if (header.contains(name)) {
        texts.put(name, body.stream().map(cells -> cells[header.indexOf(name)]).toList());
      }
    }
    return texts.isEmpty() ? new Samples(columns, rows) : new Samples(columns, rows, texts);
  }

  private static Map<String, Object> use(FitResult result, Samples samples) throws Exception {
    PplsModel model = new PplsModel(result);
    String predictor = result.getModel().getPredictors().get(0);
    String response = result.getModel().getResponses().get(0);
    double[] at = {-0.2, 0.1, 0.5, 1.3};
    Map<String, Object> exports = new HashMap<>();
    for (String table : TABLES) {
      exports.put(table, orRefusal(() -> model.export(table)));
    }
    return Map.of(
        "result", plain(result),
        "corrected", plain(model.corrected(samples, true)),
        "exports", exports,
        "numbers",
            Map.of(
                "predict", Ppls.predict(result, samples.columns(), samples.rows(), samples.texts()),
                "without texts",
                    orRefusal(() -> Ppls.predict(result, samples.columns(), samples.rows())),
                "curve", orRefusal(() -> Ppls.fittedFunction(result, predictor, response, at)),
                "with intervals", orRefusal(() -> withIntervals(model, samples)),
                "evaluate", plain(model.evaluate(samples)),
                "bias", plain(model.corrected(samples, false).getModel().getCorrection())));
  }

  private static List<?> withIntervals(PplsModel model, Samples samples) {
    return model.predict(samples, 0.8).stream()
        .map(row -> Map.of("values", row.values(), "novelty", row.novelty(), "inside", inside(row)))
        .toList();
  }

  /** An interval's width is no promise, but it holds its prediction. */
  private static List<Boolean> inside(Prediction row) {
    return IntStream.range(0, row.values().length)
        .mapToObj(k -> row.lower()[k] < row.values()[k] && row.values()[k] < row.upper()[k])
        .toList();
  }

  /** Avro's records print themselves as JSON. */
  private static Object plain(Object records) throws IOException {
    return JSON.readTree(records.toString());
  }

  private static Object orRefusal(Callable<Object> call) throws Exception {
    try {
      return call.call();
    } catch (IllegalArgumentException refusal) {
      return "refused";
    }
  }
}
