package io.ppls.result;

import io.ppls.data.ColumnSummary;
import io.ppls.data.Series;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Ranges;
import io.ppls.linalg.Vectors;
import io.ppls.model.Classifier;
import io.ppls.model.Model;
import io.ppls.model.Regression;
import io.ppls.pool.Compute;
import io.ppls.pool.ComputePool;
import io.ppls.prediction.Calibration;
import io.ppls.prediction.Predictor;
import io.ppls.prediction.Variables;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * How much each part of a model's inputs matters: the root mean square of the change in its
 * predictions when that part is held at its mean. This only asks the model for predictions, so it
 * serves every kind.
 *
 * @param values [part][response], in the response's unit
 */
public record Importance(List<Part> parts, double[][] values, ExampleRows examples) {
  private static final int PARTS_OF_AXES = 100;
  private static final int MOST_ROWS = 200;
  private static final int FEWEST_ROWS = 12;

  /** More rows are used only while they take fewer multiply-adds than this. */
  private static final double WORK = 1e9;

  /**
   * Neighbouring columns of a spectrum, or any other input on its own.
   *
   * @param from the first position on the axis; NaN beside a spectrum, like {@code to}
   */
  public record Part(String name, int[] columns, double from, double to) {}

  public static Importance of(Result result) {
    Calibration calibration = result.calibration();
    List<Part> parts = parts(calibration.variables());
    ExampleRows examples =
        ExampleRows.of(
            result,
            (int) Math.max(FEWEST_ROWS, Math.min(MOST_ROWS, WORK / workPerRow(calibration))));
    double[] mean = examples.mean();
    int predictors = calibration.variables().predictors().size();
    // An unseen level is predicted as the average of the others.
    Arrays.fill(mean, predictors, mean.length, Predictor.UNSEEN);
    try (ComputePool pool = new ComputePool(Runtime.getRuntime().availableProcessors())) {
      List<double[]> values =
          pool.run(
              () -> {},
              compute -> {
                Function<Part, double[][]> changes =
                    changes(calibration, examples.rows(), mean, compute);
                return compute.map(parts.size(), i -> rootMeanSquares(changes.apply(parts.get(i))));
              });
      return new Importance(parts, values.toArray(double[][]::new), examples);
    }
  }

  /** The estimated time of {@link #of} at its shortest, in multiply-adds. */
  public static double leastWork(Calibration calibration) {
    return FEWEST_ROWS * workPerRow(calibration);
  }

  private static List<Part> parts(Variables variables) {
    List<String> names = variables.inputs();
    int along = variables.axes().stream().mapToInt(Series::size).sum();
    List<Part> parts = new ArrayList<>();
    BitSet taken = new BitSet();
    for (Series axis : variables.axes()) {
      Ranges ranges = Ranges.ofSize(axis.size(), (along + PARTS_OF_AXES - 1) / PARTS_OF_AXES);
      for (int i = 0; i < ranges.count(); i++) {
        int first = ranges.start(i);
        int last = ranges.end(i) - 1;
        String name =
            names.get(axis.columns()[first])
                + (last > first ? ":" + names.get(axis.columns()[last]) : "");
        parts.add(
            new Part(
                name,
                ranges.slice(i, axis.columns()),
                axis.positions()[first],
                axis.positions()[last]));
      }
      Arrays.stream(axis.columns()).forEach(taken::set);
    }
    IntStream.range(0, names.size())
        .filter(j -> !taken.get(j))
        .forEach(j -> parts.add(new Part(names.get(j), new int[] {j}, Double.NaN, Double.NaN)));
    return parts;
  }

  /** Gives the changes that holding a part makes, as [row][response]. */
  private static Function<Part, double[][]> changes(
      Calibration calibration, double[][] rows, double[] mean, Compute compute) {
    Model model = calibration.model();
    double[][] before = model.predict(Matrices.copy(rows), compute);
    Optional<double[][]> coefficients = rawCoefficients(model);
    int predictors = calibration.variables().predictors().size();
    return part -> {
      int[] columns = part.columns();
      if (coefficients.isPresent() && columns.length == 1 && columns[0] < predictors) {
        // This spares a table of many thousand columns as many predictions.
        int j = columns[0];
        double[][] all = coefficients.get();
        return Matrices.of(
            rows.length, i -> Vectors.of(all.length, r -> all[r][j] * (mean[j] - rows[i][j])));
      }
      double[][] held = Matrices.copy(rows);
      for (double[] row : held) {
        Arrays.stream(columns).forEach(j -> row[j] = mean[j]);
      }
      return Matrices.minus(model.predict(held, compute), before);
    };
  }

  private static Optional<double[][]> rawCoefficients(Model model) {
    return model
        .single()
        .filter(
            single ->
                !(model instanceof Classifier)
                    && single.features().kernel().isEmpty()
                    && single.curves().isEmpty()
                    && single.features().preprocessing().steps().isEmpty())
        .map(single -> single.linear().coefficients());
  }

  /** Passes over a row that the preprocessing cannot take. */
  private static double[] rootMeanSquares(double[][] changes) {
    return Vectors.of(
        changes[0].length,
        r ->
            Math.sqrt(
                Arrays.stream(changes)
                    .mapToDouble(change -> change[r] * change[r])
                    .filter(Double::isFinite)
                    .average()
                    .orElse(Double.NaN)));
  }

  private static double workPerRow(Calibration calibration) {
    double inputs = calibration.variables().inputs().size();
    if (rawCoefficients(calibration.model()).isPresent()) {
      return PARTS_OF_AXES * inputs;
    }
    double prediction = 0;
    for (Regression regression : calibration.model().regressions()) {
      prediction +=
          ColumnSummary.READ_COST * (inputs + regression.linear().coefficients()[0].length)
              + regression
                  .features()
                  .kernel()
                  .map(kernel -> (double) kernel.points().length * kernel.center().length)
                  .orElse(0.0);
    }
    return prediction * parts(calibration.variables()).size();
  }
}
