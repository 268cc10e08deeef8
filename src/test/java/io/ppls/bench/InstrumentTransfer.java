package io.ppls.bench;

import io.ppls.Ppls;
import io.ppls.PplsModel.Samples;
import io.ppls.avro.FitJob;
import io.ppls.avro.FitResult;
import io.ppls.plain.Dense;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The error on a second instrument's scans, for each pair of three instruments and each response.
 * Every fourth row is a test row. Kennard and Stone's rule picks the standards among the others.
 */
final class InstrumentTransfer {
  private static final List<String> RESPONSES = List.of("moisture", "oil", "protein", "starch");
  private static final List<String> FILES = List.of("corn_m5.csv", "corn.csv", "corn_mp6.csv");
  private static final String AUTO = "\"auto\": true, \"outerFolds\": 0";
  private static final IntPredicate TEST = i -> i % 4 == 0;

  private InstrumentTransfer() {}

  static void run() throws IOException {
    String folder = System.getenv("DATA_DIR");
    if (folder == null) {
      System.out.println("Not run: set DATA_DIR as docs/upkeep.md says.");
      return;
    }
    System.out.println(
        "standards  no transfer  bias  piecewise  plain PLS  smooth  automatic  scanned again");
    for (int count : new int[] {10, 20}) {
      List<double[]> errors = new ArrayList<>();
      for (int from = 0; from < FILES.size(); from++) {
        for (String response : RESPONSES) {
          errors.add(
              errors(
                  task(folder, FILES.get(from), response),
                  task(folder, FILES.get((from + 1) % FILES.size()), response),
                  count));
        }
      }
      Object[] means =
          IntStream.range(0, errors.get(0).length)
              .mapToObj(i -> Accuracy.geometricMean(errors.stream().map(each -> each[i]).toList()))
              .toArray();
      System.out.printf(
          "%9d%s%n", count, "%13.3f%6.3f%11.3f%11.3f%8.3f%11.3f%15.3f".formatted(means));
    }
  }

  private static Task task(String folder, String file, String response) throws IOException {
    String others =
        RESPONSES.stream().filter(name -> !name.equals(response)).collect(Collectors.joining(" "));
    return Task.read(
        new String[] {"file", "response", "exclude"},
        new String[] {file, response, others},
        Path.of(folder));
  }

  private static double[] errors(Task first, Task second, int count) {
    List<String> axis = first.columns().stream().filter(name -> !RESPONSES.contains(name)).toList();
    int[] picked = kennardStone(spectra(first, TEST.negate()), count);
    double[][] from = Dense.rows(spectra(first, TEST.negate()), picked);
    double[][] to = Dense.rows(spectra(second, TEST.negate()), picked);
    double[][] scans = spectra(second, TEST);
    double[] observed = second.observed(TEST);

    FitResult original = Ppls.fit(first.job(AUTO, TEST.negate()));
    Function<double[][], double[]> predict =
        rows -> Dense.column(Ppls.predict(original, axis, rows), 0);
    double bias = Dense.mean(predict.apply(to)) - Dense.mean(predict.apply(from));
    Function<String, double[]> transferred =
        spec -> {
          FitJob job =
              Ppls.transferred(
                  first.job(spec, TEST.negate()), new Samples(axis, from), new Samples(axis, to));
          return Dense.column(Ppls.predict(Ppls.fit(job), axis, scans), 0);
        };
    return Stream.of(
            predict.apply(scans),
            Arrays.stream(predict.apply(scans)).map(value -> value - bias).toArray(),
            predict.apply(PiecewiseStandardisation.tuned(from, to, predict).apply(scans)),
            transferred.apply("\"scale\": false"),
            transferred.apply("\"penalty\": {\"type\": \"DIFFERENCE\"}"),
            transferred.apply(AUTO),
            Dense.column(Ppls.predict(Ppls.fit(second.job(AUTO, TEST.negate())), axis, scans), 0))
        .map(predicted -> Dense.plus(predicted, -1, observed))
        .mapToDouble(errors -> Math.sqrt(Dense.dot(errors, errors) / errors.length))
        .toArray();
  }

  private static double[][] spectra(Task task, IntPredicate wanted) {
    int[] columns =
        IntStream.range(0, task.columns().size())
            .filter(j -> !RESPONSES.contains(task.columns().get(j)))
            .toArray();
    return Arrays.stream(task.rows(wanted))
        .map(row -> Dense.elements(row, columns))
        .toArray(double[][]::new);
  }

  private static int[] kennardStone(double[][] rows, int count) {
    double[][] distances =
        Dense.matrix(
            rows.length,
            rows.length,
            (i, j) ->
                Dense.dot(Dense.plus(rows[i], -1, rows[j]), Dense.plus(rows[i], -1, rows[j])));
    List<Integer> all = IntStream.range(0, rows.length).boxed().toList();
    List<Integer> picked =
        new ArrayList<>(
            List.of(
                Collections.max(
                    all,
                    Comparator.comparingDouble(
                        i -> Arrays.stream(distances[i]).max().orElseThrow()))));
    while (picked.size() < count) {
      picked.add(
          Collections.max(
              all,
              Comparator.comparingDouble(
                  i -> picked.stream().mapToDouble(j -> distances[i][j]).min().orElseThrow())));
    }
    return picked.stream().mapToInt(Integer::intValue).toArray();
  }
}
