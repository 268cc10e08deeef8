package io.ppls.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.ppls.Ppls;
import io.ppls.avro.FitJob;
import io.ppls.avro.FitResult;
import io.ppls.avro.FitSpec;
import io.ppls.job.FitPlan;
import io.ppls.plain.Dense;
import io.ppls.pool.ComputePool;
import io.ppls.source.JobTables;
import io.ppls.spec.Limits;
import io.ppls.table.Table;
import io.ppls.wire.Codec;
import io.ppls.wire.SpecJson;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Simulated data. Predictors are named x0, x1, ..., responses y0, y1, ..., and row i is in fold i
 * modulo the fold count.
 *
 * @param x [row][predictor]
 * @param y [row][response]
 * @param weights [row], in a column w; or empty
 * @param levels [category][row], from 0 without gaps, in columns c0, c1, ...
 */
public record Sample(double[][] x, double[][] y, double[] weights, int[][] levels) {
  public Sample(double[][] x, double[][] y) {
    this(x, y, new double[0], new int[0][]);
  }

  /** Correlated predictors of different sizes, each acting through a curve. */
  public static Sample random(long seed, int rows, int predictors, int responses) {
    Random random = new Random(seed);
    double[] common = Dense.vector(rows, i -> random.nextGaussian());
    double[][] x =
        Dense.matrix(
            rows, predictors, (i, j) -> j % 5 + (1 + j % 3) * (common[i] + random.nextGaussian()));
    double[][] effects = Dense.matrix(responses, predictors, (r, j) -> random.nextGaussian());
    double[][] y =
        Dense.matrix(
            rows,
            responses,
            (i, r) ->
                (r + 1)
                    * (3
                        + Dense.dot(
                            effects[r],
                            Dense.vector(predictors, j -> x[i][j] / 2 + Math.sin(x[i][j])))
                        + random.nextGaussian()));
    return new Sample(x, y);
  }

  /** Mixtures of overlapping peaks. The less noise, the worse the conditioning. */
  public static Sample spectra(long seed, int rows, int predictors, double noise) {
    Random random = new Random(seed);
    int count = 60;
    double[][] peaks = new double[count][];
    for (int k = 0; k < count; k++) {
      double place = random.nextDouble();
      double width = 0.01 + 0.09 * random.nextDouble();
      peaks[k] =
          Dense.vector(
              predictors, j -> Math.exp(-Math.pow((j / (predictors - 1.0) - place) / width, 2)));
    }
    double[][] byColumn = Dense.transpose(peaks);
    double[][] amounts =
        Dense.matrix(rows, count, (i, k) -> random.nextGaussian() * Math.pow(0.92, k));
    double[] effects = Dense.vector(count, k -> random.nextGaussian());
    return new Sample(
        Dense.matrix(
            rows,
            predictors,
            (i, j) -> 1 + 0.1 * Dense.dot(amounts[i], byColumn[j]) + noise * random.nextGaussian()),
        Dense.matrix(
            rows, 1, (i, r) -> Dense.dot(amounts[i], effects) + 0.05 * random.nextGaussian()));
  }

  /** Correlated predictors, each acting through its own sine wave, ever more weakly. */
  public static Sample additive(long seed, int rows, int predictors) {
    Random random = new Random(seed);
    double[] common = Dense.vector(rows, i -> 0.7 * random.nextGaussian());
    double[][] x = Dense.matrix(rows, predictors, (i, j) -> common[i] + random.nextGaussian());
    double[] rates = Dense.vector(predictors, j -> 0.5 + 1.5 * random.nextDouble());
    double[] phases = Dense.vector(predictors, j -> 6 * random.nextDouble());
    double[] sizes = Dense.vector(predictors, j -> 1 / Math.sqrt(1 + j));
    return new Sample(
        x,
        Dense.matrix(
            rows,
            1,
            (i, r) ->
                Dense.dot(
                        sizes,
                        Dense.vector(predictors, j -> Math.sin(x[i][j] * rates[j] + phases[j])))
                    + 0.3 * random.nextGaussian()));
  }

  public Sample withX(Dense.Cell value) {
    return withX(x[0].length, value);
  }

  public Sample withX(int predictors, Dense.Cell value) {
    return new Sample(Dense.matrix(x.length, predictors, value), y, weights, levels);
  }

  public Sample withY(Dense.Cell value) {
    return new Sample(x, Dense.matrix(y.length, y[0].length, value), weights, levels);
  }

  /** Has one response: classes of equal size, numbered from 0 along the first response. */
  public Sample inClasses(int count) {
    double[] first = Dense.column(y, 0);
    double[][] classes =
        Dense.matrix(
            y.length,
            1,
            (i, r) ->
                Math.floorDiv(
                    count * Arrays.stream(first).filter(value -> value < first[i]).count(),
                    y.length));
    return new Sample(x, classes, weights, levels);
  }

  /** Without weights and categories. */
  public Sample rows(IntPredicate wanted) {
    int[] rows = IntStream.range(0, x.length).filter(wanted).toArray();
    return new Sample(Dense.rows(x, rows), Dense.rows(y, rows));
  }

  public Sample withWeights(IntToDoubleFunction weight) {
    return new Sample(x, y, Dense.vector(x.length, weight), levels);
  }

  /** The numbers of the rows, each as often as its weight, which must be a whole number. */
  public int[] copies() {
    return IntStream.range(0, x.length)
        .flatMap(i -> IntStream.generate(() -> i).limit(weights.length == 0 ? 1 : (int) weights[i]))
        .toArray();
  }

  /** Adds a category, each of whose levels shifts the responses by its own amount. */
  public Sample withCategory(IntUnaryOperator level) {
    int[][] more = Arrays.copyOf(levels, levels.length + 1);
    more[levels.length] = IntStream.range(0, x.length).map(level).toArray();
    return new Sample(
        x,
        withY((i, r) -> y[i][r] + 4 * Math.sin(r + 2.0 * more[levels.length][i])).y,
        weights,
        more);
  }

  /** By the public API, from a model that went through a file's encoding. */
  public double[][] predictions(FitResult result) {
    Table table = table();
    return Ppls.predict(
        Codec.results().decode(Codec.results().encodeAsContainer(result)),
        table.columns(),
        table.rows());
  }

  public int[] folds(int count) {
    return IntStream.range(0, x.length).map(row -> row % count).toArray();
  }

  public Table table() {
    List<String> columns =
        Stream.of(
                names("x", x[0].length),
                names("y", y[0].length),
                names("c", levels.length),
                weights.length > 0 ? List.of("w") : List.<String>of())
            .flatMap(List::stream)
            .toList();
    double[][] rows = new double[x.length][];
    Arrays.setAll(
        rows,
        i ->
            Stream.of(
                    x[i],
                    y[i],
                    Dense.vector(levels.length, c -> levels[c][i]),
                    Dense.vector(Math.min(1, weights.length), k -> weights[i]))
                .flatMapToDouble(Arrays::stream)
                .toArray());
    return new Table(columns, rows);
  }

  /** Takes the fields of a spec as JSON with single quotes; the columns' roles are filled in. */
  public FitSpec spec(String fields) {
    FitSpec spec = SpecJson.read(("{" + fields.replace('\'', '"') + "}").getBytes(UTF_8));
    if (spec.getResponses().isEmpty()) {
      spec.setResponses(names("y", y[0].length));
    }
    if (weights.length > 0) {
      spec.setWeightColumn("w");
    }
    if (levels.length > 0) {
      spec.setCategories(names("c", levels.length));
    }
    return spec;
  }

  public FitJob job(String id, String fields) {
    return new FitJob(id, spec(fields), JobTables.pack(table()), null, null);
  }

  public FitPlan plan(String fields) {
    return FitPlan.of(spec(fields), table(), Limits.DEFAULT);
  }

  public FitResult fit(String fields) {
    return run(plan(fields), 2);
  }

  public static FitResult run(FitPlan plan, int threads) {
    try (ComputePool pool = new ComputePool(threads)) {
      return pool.run(() -> {}, compute -> plan.run("test", List.of(), compute, share -> {}));
    }
  }

  public String csv() {
    Table table = table();
    return String.join(",", table.columns())
        + "\n"
        + Arrays.stream(table.rows())
            .map(
                row ->
                    Arrays.stream(row)
                        .mapToObj(Double::toString)
                        .collect(Collectors.joining(",", "", "\n")))
            .collect(Collectors.joining());
  }

  private static List<String> names(String prefix, int count) {
    return IntStream.range(0, count).mapToObj(i -> prefix + i).toList();
  }
}
