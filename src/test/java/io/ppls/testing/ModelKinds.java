package io.ppls.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.ppls.PplsModel;
import io.ppls.avro.FitResult;
import io.ppls.design.Spline;
import io.ppls.plain.Dense;
import io.ppls.preprocessing.StepType;
import io.ppls.wire.ModelFile;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;

/** One small fitted model of every kind, for tests of whatever walks over a model's tree. */
public final class ModelKinds {
  public static final String AUTO = "'auto': true, 'outerFolds': 0, 'validation': {'folds': 3}";
  private static final String QUICK = ", 'maxComponents': 4, 'validation': {'folds': 3}";
  private static final String SMOOTH = "'penalty': {'type': 'DIFFERENCE', 'lambdas': [1000]}";
  private static final String GAUSSIAN = "'basis': {'type': 'GAUSSIAN_KERNEL'}";
  private static final Sample TABLE = Sample.random(1, 50, 4, 2);
  private static final Sample SPECTRA = Sample.spectra(1, 40, 75, 0.003);

  /** Its predictors are constant, skewed, ordinary, and far from zero. */
  private static final Sample AWKWARD =
      TABLE.withX(
          (i, j) ->
              j == 0
                  ? 3
                  : j == 1 ? Math.exp(TABLE.x()[i][j] / 3) : TABLE.x()[i][j] + (j == 3 ? 1e4 : 0));

  private ModelKinds() {}

  /** The models that have neither categories nor an iterative step. */
  public static Stream<Named<Supplier<FitResult>>> inClosedForm() {
    return Stream.of(steps(), splines(), kernels(), others(), released(1)).flatMap(kinds -> kinds);
  }

  public static Stream<Named<Supplier<FitResult>>> all() {
    Sample withLevels = TABLE.withCategory(i -> i % 4);
    return Stream.of(
            inClosedForm(),
            released(2),
            Stream.of(
                kind(SPECTRA, step(StepType.ALS_BASELINE)),
                kind(withLevels, "'scale': true, 'missing': 'MEAN'"),
                kind(withLevels, "'basis': {'type': 'SPLINE', 'size': 6}"),
                Named.<Supplier<FitResult>>of("blend with a category", () -> withLevels.fit(AUTO))))
        .flatMap(kinds -> kinds);
  }

  /** The model files of a release. Those of format 2 all have a category. */
  public static Stream<Named<Supplier<FitResult>>> released(int format) {
    return Stream.of("linear", "spline", "kernel", "blend")
        .limit(format == 1 ? 3 : 4)
        .map(name -> Named.of("released " + format + " " + name, () -> read(format + "/" + name)));
  }

  public static String step(StepType type) {
    return "'preprocessing': [{'type': '" + type + "'}]";
  }

  /**
   * Rows for the predictors of a model: inside the training range, at its ends, and ever further
   * outside. The last ones are flat, or have one value that is missing, infinite, 0 or negative.
   */
  public static double[][] trialRows(FitResult result) {
    List<Double> least = result.getModel().getMinimums();
    List<Double> greatest = result.getModel().getMaximums();
    int width = least.size();
    Random random = new Random(1);
    List<double[]> rows = new ArrayList<>();
    for (double reach : new double[] {0.1, 0.3, 0.5, 0.52, 0.6, 0.8, 1.5, 10}) {
      rows.addAll(
          List.of(
              Dense.matrix(
                  5,
                  width,
                  (i, j) ->
                      least.get(j)
                          + (greatest.get(j) - least.get(j))
                              * (0.5 + reach * random.nextDouble(-1, 1)))));
    }
    rows.add(Dense.vector(width, least::get));
    rows.add(Dense.vector(width, greatest::get));
    rows.add(Dense.vector(width, j -> greatest.get(j) + 0.004));
    rows.add(Dense.vector(width, j -> 0.7));
    rows.add(Dense.vector(width, j -> j % 3 == 0 ? Math.nextUp(3.0) : 3));
    for (double odd :
        new double[] {Double.NaN, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY, 0, -1}) {
      for (int at : new int[] {0, width / 2, width - 1}) {
        rows.add(Dense.vector(width, j -> j == at ? odd : rows.get(0)[j]));
      }
    }
    return rows.toArray(double[][]::new);
  }

  private static Stream<Named<Supplier<FitResult>>> steps() {
    Stream<String> alone =
        Arrays.stream(StepType.values())
            .filter(type -> type != StepType.ALS_BASELINE)
            .map(ModelKinds::step);
    Stream<String> withOptions =
        Stream.of(
                "{'type': 'DETREND', 'degree': 0}",
                "{'type': 'DETREND', 'degree': 9}",
                "{'type': 'EMSC', 'degree': 4}",
                "{'type': 'SAVITZKY_GOLAY', 'window': 75, 'degree': 5, 'derivative': 2}",
                "{'type': 'SAVITZKY_GOLAY', 'window': 3, 'derivative': 1}, {'type': 'SNV'}",
                "{'type': 'ABSORBANCE'}, {'type': 'MSC'}, {'type': 'SAVITZKY_GOLAY'}")
            .map(steps -> "'preprocessing': [" + steps + "]");
    // Without scaling, the coefficients would ignore a trend even if the step had left it in.
    return Stream.concat(alone, withOptions)
        .map(fields -> kind(SPECTRA, fields + ", 'scale': true"));
  }

  private static Stream<Named<Supplier<FitResult>>> splines() {
    List<Named<Supplier<FitResult>>> kinds = new ArrayList<>();
    for (Spline.Tails tails : Spline.Tails.values()) {
      for (Spline.Spacing spacing : Spline.Spacing.values()) {
        for (int degree : new int[] {0, 1, 3, 5}) {
          kinds.add(
              kind(
                  AWKWARD,
                  "'basis': {'type': 'SPLINE', 'size': 9, 'degree': %d, 'extrapolation': '%s', 'knots': '%s'}, 'penalty': {'lambdas': [1]}"
                      .formatted(degree, tails, spacing)));
        }
      }
    }
    return kinds.stream();
  }

  private static Stream<Named<Supplier<FitResult>>> kernels() {
    String fullPenalty =
        Arrays.stream(Dense.matrix(75, 75, (i, j) -> Math.pow(0.95, Math.abs(i - j))))
            .map(Arrays::toString)
            .collect(
                Collectors.joining(
                    ",", "'penalty': {'type': 'MATRIX', 'lambdas': [2], 'matrix': [", "]}"));
    return Stream.of(
        kind(TABLE, GAUSSIAN + ", 'scale': true"),
        kind(TABLE, GAUSSIAN + ", 'penalty': {'type': 'DIAGONAL', 'lambdas': [3]}"),
        kind(TABLE, "'basis': {'type': 'POLYNOMIAL_KERNEL', 'degree': 3}, 'scale': true"),
        kind(SPECTRA, "'basis': {'type': 'POLYNOMIAL_KERNEL', 'degree': 2}, " + SMOOTH),
        kind(SPECTRA, GAUSSIAN + ", 'scale': true, " + SMOOTH + ", " + step(StepType.SNV)),
        kind(SPECTRA, GAUSSIAN + ", " + step(StepType.ABSORBANCE)),
        Named.of(
            "kernel with a full penalty",
            () -> SPECTRA.fit(GAUSSIAN + ", 'scale': true, " + fullPenalty + QUICK)));
  }

  private static Stream<Named<Supplier<FitResult>>> others() {
    Sample withGaps = TABLE.withX((i, j) -> (i + j) % 17 == 0 ? Double.NaN : TABLE.x()[i][j]);
    return Stream.of(
        kind(TABLE, "'scale': true"),
        kind(withGaps, "'missing': 'MEAN'"),
        kind(withGaps, "'missing': 'MEAN', " + GAUSSIAN),
        kind(
            SPECTRA,
            "'basis': {'type': 'SPLINE', 'size': 5, 'degree': 0}, " + step(StepType.ABSORBANCE)),
        kind(SPECTRA, "'exclude': ['x30', 'x31', 'x32'], " + step(StepType.EMSC)),
        Named.of("blend for a table", () -> withGaps.fit(AUTO + ", 'missing': 'MEAN'")),
        kind(TABLE.inClasses(3), "'classify': true, 'basis': {'type': 'SPLINE', 'size': 6}"),
        kind(withGaps.inClasses(2), "'classify': true, 'missing': 'MEAN', " + GAUSSIAN),
        Named.of("blend of classes", () -> SPECTRA.inClasses(3).fit(AUTO + ", 'classify': true")),
        Named.of("blend with ranks", ModelKinds::blendWithRanks),
        Named.of(
            "blend for spectra",
            () -> SPECTRA.withY((i, r) -> Math.exp(SPECTRA.y()[i][r] / 2)).fit(AUTO)),
        Named.of("blend of part of a spectrum", ModelKinds::blendWithSelection),
        Named.of("corrected blend", () -> corrected(TABLE.fit(AUTO))));
  }

  /** Its response has steps, and one of its predictors has ties. */
  private static FitResult blendWithRanks() {
    Sample tied = AWKWARD.withX((i, j) -> j == 2 ? i % 3 : AWKWARD.x()[i][j]);
    FitResult result =
        tied.withY((i, r) -> Math.signum(tied.x()[i][1] - 1) * (i % 3 + r)).fit(AUTO);
    assertThat(result.getModel().getStages()).anyMatch(stage -> stage.getName().equals("rank"));
    return result;
  }

  /** Its member selects some of the predictors. */
  private static FitResult blendWithSelection() {
    return SPECTRA.fit(
        AUTO
            + ", 'candidates': [{'predictors': ['x10:x50'], 'preprocessing': [{'type': 'SNV'}], 'basis': {'type': 'GAUSSIAN_KERNEL'}}]");
  }

  private static FitResult corrected(FitResult result) {
    Sample moved = TABLE.withY((i, r) -> 2 + 1.3 * TABLE.y()[i][r]);
    return new PplsModel(result)
        .corrected(new PplsModel.Samples(moved.table().columns(), moved.table().rows()), true);
  }

  private static FitResult read(String name) {
    try {
      return ModelFile.read(Path.of("src/test/resources/formats", name + ".avro"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Named<Supplier<FitResult>> kind(Sample sample, String fields) {
    return Named.of(fields, () -> sample.fit(fields + QUICK));
  }
}
