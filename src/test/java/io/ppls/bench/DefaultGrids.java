package io.ppls.bench;

import io.ppls.plain.Dense;
import io.ppls.result.Predictor;
import io.ppls.testing.Sample;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * Compares lambda grids by nested validation: ten outer folds, each fitted as a user would with ten
 * inner ones. The public data sets are read from the folder in the variable DATA_DIR.
 */
final class DefaultGrids {
  private static final int OUTER_FOLDS = 10;
  private static final int DRAWS = 3;

  private record DataSet(String file, String response, List<String> others) {}

  private static final List<DataSet> ADDITIVE =
      List.of(
          new DataSet("birth", "Intensive", List.of()),
          new DataSet("concrete", "compressive_strength", List.of("fold")),
          new DataSet("yacht", "residuary_resistance", List.of("fold")));
  private static final List<DataSet> SPECTRA =
      List.of(
          new DataSet("gasoline", "octane", List.of("fold")),
          new DataSet("cookie", "fat", List.of("sucrose", "dry_flour", "water", "fold")),
          new DataSet("cookie", "water", List.of("sucrose", "dry_flour", "fat", "fold")),
          new DataSet("meats", "fat", List.of("water", "protein", "fold")),
          new DataSet("meats", "protein", List.of("water", "fat", "fold")));

  private DefaultGrids() {}

  static void run() throws IOException {
    String folder = System.getenv("DATA_DIR");
    if (folder == null) {
      System.out.println(
          "Not run: set DATA_DIR to a folder with the data sets that docs/methods.md names.");
      return;
    }
    String splines = "'basis': {'type': 'SPLINE'}";
    List<String> additive =
        new ArrayList<>(List.of("'scale': true", splines, splines + ", 'method': 'LEAST_SQUARES'"));
    List<String> spectra =
        new ArrayList<>(List.of("'scale': false", "'penalty': {'type': 'DIFFERENCE'}"));
    for (String grid :
        List.of(
            "0",
            "0, 1, 10, 100, 1e3, 1e4, 1e6",
            "1, 10, 100, 1e3, 1e4, 1e6",
            "0, 100, 1e4, 1e6, 1e8",
            "0, 1, 3, 10, 30, 100, 300, 1e3, 3e3, 1e4, 1e5, 1e6")) {
      additive.add(splines + ", 'penalty': {'lambdas': [" + grid + "]}");
      spectra.add("'penalty': {'type': 'DIFFERENCE', 'lambdas': [" + grid + "]}");
    }
    compare(Path.of(folder), ADDITIVE, additive);
    compare(Path.of(folder), SPECTRA, spectra);
  }

  private static void compare(Path folder, List<DataSet> sets, List<String> models)
      throws IOException {
    List<Sample> samples = new ArrayList<>();
    for (DataSet set : sets) {
      samples.add(read(folder, set));
    }
    System.out.println(
        "error / var(y) on " + sets.stream().map(set -> set.file + " " + set.response).toList());
    for (String model : models) {
      samples.forEach(
          sample ->
              System.out.printf(
                  "%8.4f",
                  IntStream.range(0, DRAWS)
                          .mapToDouble(draw -> nestedError(sample, model, draw))
                          .sum()
                      / DRAWS));
      System.out.println("  " + model);
    }
  }

  private static double nestedError(Sample sample, String model, int draw) {
    List<Integer> order = new ArrayList<>(IntStream.range(0, sample.x().length).boxed().toList());
    Collections.shuffle(order, new Random(draw));
    double squares = 0;
    for (int fold = 0; fold < OUTER_FOLDS; fold++) {
      int outer = fold;
      int[] training =
          IntStream.range(0, order.size())
              .filter(i -> i % OUTER_FOLDS != outer)
              .map(order::get)
              .toArray();
      Predictor predictor =
          Predictor.of(
              new Sample(Dense.rows(sample.x(), training), Dense.rows(sample.y(), training))
                  .fit(model));
      for (int i = fold; i < order.size(); i += OUTER_FOLDS) {
        squares +=
            Math.pow(
                predictor.predict(sample.x()[order.get(i)])[0] - sample.y()[order.get(i)][0], 2);
      }
    }
    return squares / order.size() / Math.pow(Dense.deviation(Dense.column(sample.y(), 0)), 2);
  }

  private static Sample read(Path folder, DataSet set) throws IOException {
    List<String[]> lines =
        Files.readAllLines(folder.resolve(set.file + ".csv")).stream()
            .map(line -> line.split(","))
            .toList();
    List<String> names = List.of(lines.get(0));
    int[] predictors =
        IntStream.range(0, names.size())
            .filter(j -> !names.get(j).equals(set.response) && !set.others.contains(names.get(j)))
            .toArray();
    return new Sample(
        Dense.matrix(
            lines.size() - 1,
            predictors.length,
            (i, j) -> Double.parseDouble(lines.get(i + 1)[predictors[j]])),
        Dense.matrix(
            lines.size() - 1,
            1,
            (i, r) -> Double.parseDouble(lines.get(i + 1)[names.indexOf(set.response)])));
  }
}
