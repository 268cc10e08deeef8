package io.ppls.transfer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.ppls.Ppls;
import io.ppls.PplsModel;
import io.ppls.PplsModel.Prediction;
import io.ppls.PplsModel.Samples;
import io.ppls.avro.FitJob;
import io.ppls.avro.FitResult;
import io.ppls.data.Dataset;
import io.ppls.data.Folds;
import io.ppls.engine.Estimator;
import io.ppls.model.Pipeline;
import io.ppls.penalty.Metric;
import io.ppls.plain.Dense;
import io.ppls.pool.Compute;
import io.ppls.records.ResultReader;
import io.ppls.selection.RmseInterval;
import io.ppls.testing.Sample;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A calibration moves to a second instrument, and its figures hold there. */
class TransferTest {
  private static final int POINTS = 48;
  private static final Sample ALL = Sample.spectra(1, 300, POINTS, 0.001);
  private static final Sample TRAINING = ALL.rows(i -> i < 70);
  private static final Sample NEW = ALL.rows(i -> i >= 100);
  private static final double[][] STANDARDS = ALL.rows(i -> i >= 70 && i < 85).x();
  private static final List<String> AXIS = axis(1100, 2, POINTS);

  private static List<String> axis(int first, int step, int count) {
    return IntStream.range(0, count).mapToObj(j -> String.valueOf(first + step * j)).toList();
  }

  /** It has an offset, and a band whose height changes from scan to scan. */
  private static double[][] onSecond(double[][] rows, long seed) {
    Random random = new Random(seed);
    double[] heights = Dense.vector(rows.length, i -> 0.1 + 0.2 * random.nextGaussian());
    return Dense.matrix(
        rows.length,
        POINTS,
        (i, j) ->
            rows[i][j]
                + 0.002 * j
                + heights[i] * Math.exp(-Math.pow((j - 20) / 3.0, 2))
                + 0.001 * random.nextGaussian());
  }

  private static FitJob job(String fields) {
    List<String> columns = Stream.concat(AXIS.stream(), Stream.of("y")).toList();
    double[][] rows =
        Dense.matrix(
            70, POINTS + 1, (i, j) -> j < POINTS ? TRAINING.x()[i][j] : TRAINING.y()[i][0]);
    return Ppls.job(
        "transfer", ("{'responses': ['y'], " + fields + "}").replace('\'', '"'), columns, rows);
  }

  private static FitResult fit(String fields, Samples from, Samples to) {
    return Ppls.fit(Ppls.transferred(job(fields), from, to));
  }

  private static FitResult fit(String fields) {
    return fit(fields, new Samples(AXIS, STANDARDS), new Samples(AXIS, onSecond(STANDARDS, 1)));
  }

  private static double rmsep(FitResult result, List<String> axis, double[][] scans) {
    assertThat(result.getError()).isNull();
    double[] errors =
        Dense.plus(
            Dense.column(Ppls.predict(result, axis, scans), 0), -1, Dense.column(NEW.y(), 0));
    return Math.sqrt(Dense.dot(errors, errors) / errors.length);
  }

  private static String warnings(FitResult result) {
    return result.getWarnings().toString();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "'maxComponents': 20",
        "'penalty': {'type': 'DIFFERENCE', 'lambdas': [0, 10]}, 'robust': true",
        "'auto': true, 'outerFolds': 3, 'preprocessing': []"
      })
  void theErrorsIntervalsAndLimitsHoldOnTheSecondInstrument(String fields) {
    double[][] scans = onSecond(NEW.x(), 2);
    FitResult result = fit(fields);
    double rmsep = rmsep(result, AXIS, scans);
    FitResult untransferred = Ppls.fit(job(fields));
    double[] errors =
        Dense.plus(
            Dense.column(Ppls.predict(untransferred, AXIS, scans), 0),
            -1,
            Dense.column(NEW.y(), 0));
    assertThat(rmsep)
        .as("against the best correction of the bias")
        .isLessThan(0.8 * Dense.deviation(errors));
    assertThat(result.getSelected().getRmse().get(0)).isBetween(0.7 * rmsep, 1.5 * rmsep);

    List<Prediction> rows = new PplsModel(result).predict(new Samples(AXIS, scans), 0.9);
    assertThat(
            IntStream.range(0, 200)
                .filter(
                    i ->
                        rows.get(i).lower()[0] < NEW.y()[i][0]
                            && NEW.y()[i][0] < rows.get(i).upper()[0])
                .count())
        .isBetween(165L, 199L);
    assertThat(rows.stream().filter(row -> row.novelty() > 1).count()).isLessThan(30);
  }

  @Test
  void theStandardsDisagreementEntersTheErrorAndTheIntervals() {
    Random random = new Random(3);
    UnaryOperator<double[][]> noisy =
        rows ->
            Dense.matrix(rows.length, POINTS, (i, j) -> rows[i][j] + 0.05 * random.nextGaussian());
    FitResult result =
        fit(
            "'maxComponents': 20",
            new Samples(AXIS, STANDARDS),
            new Samples(AXIS, noisy.apply(STANDARDS)));
    double[][] scans = noisy.apply(NEW.x());
    double rmsep = rmsep(result, AXIS, scans);
    assertThat(result.getSelected().getRmse().get(0)).isBetween(0.7 * rmsep, 1.4 * rmsep);
    double disagreement =
        Double.parseDouble(warnings(result).replaceAll("(?s).*on them by (\\S+) .*", "$1"));
    double[] errors =
        Dense.vector(
            70, i -> result.getDiagnostics().getHeldOut().get(0).get(i) - TRAINING.y()[i][0]);
    double rmse = Math.sqrt(Dense.dot(errors, errors) / 70 + disagreement * disagreement);
    assertThat(result.getSelected().getRmse().get(0)).isCloseTo(rmse, withinPercentage(0.5));
    RmseInterval interval =
        ResultReader.read(result).assessment().orElseThrow().interval(0).orElseThrow();
    assertThat(rmse).isStrictlyBetween(1.1 * interval.lower(), interval.upper() / 1.15);
    double halfWidth =
        new PplsModel(result)
            .predict(new Samples(AXIS, scans), 0.9).stream()
                .mapToDouble(row -> row.upper()[0] - row.values()[0])
                .average()
                .orElseThrow();
    assertThat(halfWidth).as("as for normal errors").isCloseTo(1.645 * rmse, withinPercentage(10));
  }

  /**
   * With M = inverse(I + lambda D'D), a components give least squares within the Krylov space of M
   * X'X and M X'y.
   */
  @Test
  void thePathIsPenalizedPlsWithTheDifferencesAsItsPenalty() {
    Sample sample = Sample.random(4, 30, 7, 1);
    Random random = new Random(4);
    double[][] first = Dense.matrix(4, 7, (i, j) -> random.nextGaussian());
    double[][] second = Dense.matrix(4, 7, (i, j) -> first[i][j] + 1 + random.nextGaussian());
    Dataset data = sample.plan("").spec().data();
    PenalizedPath path =
        PenalizedPath.all(
                new View(Pipeline.EMPTY, new Metric(null, null), Dense.vector(7, j -> 1)),
                new Estimator(Estimator.Method.PLS, 3, false, false),
                data,
                Folds.interleaved(30, 2),
                new Standards(first, second),
                Compute.onCallingThread())
            .get(PenalizedPath.LAMBDAS.indexOf(10.0));
    double[][] differences = Dense.plus(second, -1, first);
    assertThat(path.models().get(2).linear().coefficients()[0])
        .containsExactly(plainCoefficients(sample, differences), within(1e-9));

    double[][] training = Dense.rows(differences, new int[] {0, 2});
    double[] ofFold = plainCoefficients(sample.rows(i -> i % 2 == 0), training);
    assertThat(path.errors()[2][0][30 + 1])
        .isCloseTo(
            Dense.dot(ofFold, differences[1]) - Dense.mean(Dense.times(training, ofFold)),
            within(1e-9));
  }

  private static double[] plainCoefficients(Sample sample, double[][] differences) {
    double[][] d = centred(differences);
    double[][] penalty = Dense.times(Dense.transpose(d), d);
    double meanSquare = IntStream.range(0, 7).mapToDouble(j -> penalty[j][j]).sum() / d.length;
    double[][] m = Dense.pseudoInverse(Dense.plus(Dense.identity(7), 10 / meanSquare, penalty));
    double[][] x = centred(sample.x());
    double[][] gram = Dense.times(Dense.transpose(x), x);
    double[] covariances = Dense.times(Dense.transpose(x), Dense.column(sample.y(), 0));
    double[] coefficients = new double[7];
    List<double[]> directions = new ArrayList<>();
    for (int a = 0; a < 3; a++) {
      double[] direction =
          Dense.times(m, Dense.plus(covariances, -1, Dense.times(gram, coefficients)));
      for (double[] earlier : directions) {
        direction =
            Dense.plus(direction, -Dense.dot(direction, Dense.times(gram, earlier)), earlier);
      }
      direction =
          Dense.times(1 / Math.sqrt(Dense.dot(direction, Dense.times(gram, direction))), direction);
      directions.add(direction);
      coefficients = Dense.plus(coefficients, Dense.dot(direction, covariances), direction);
    }
    return coefficients;
  }

  private static double[][] centred(double[][] rows) {
    return Dense.matrix(
        rows.length, rows[0].length, (i, j) -> rows[i][j] - Dense.mean(Dense.column(rows, j)));
  }

  @Test
  void theModelTakesTheSecondInstrumentsGrid() {
    List<String> other = axis(1104, 4, 22);
    UnaryOperator<double[][]> thinned =
        rows -> Dense.matrix(rows.length, 22, (i, j) -> rows[i][2 + 2 * j]);
    FitResult result =
        fit(
            "'maxComponents': 20",
            new Samples(AXIS, STANDARDS),
            new Samples(other, thinned.apply(onSecond(STANDARDS, 1))));
    double rmsep = rmsep(result, other, thinned.apply(onSecond(NEW.x(), 2)));
    assertThat(result.getModel().getPredictors()).isEqualTo(other);
    assertThat(result.getSelected().getRmse().get(0)).isBetween(0.7 * rmsep, 1.5 * rmsep);
    assertThat(warnings(result)).contains("TRANSFER_GRID", "1104 to 1188 in steps of 4");
  }

  @Test
  void standardsPairByLabelAndRepeatedScansAreAveraged() {
    double[][] second = onSecond(STANDARDS, 1);
    int[] order = {3, 3, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 2, 1, 0};
    double[][] shuffled =
        Dense.matrix(16, POINTS, (i, j) -> second[order[i]][j] + (i == 0 ? 1 : i == 1 ? -1 : 0));
    Samples from =
        new Samples(
            AXIS,
            STANDARDS,
            Map.of("sample", IntStream.range(0, 15).mapToObj(j -> "S" + j).toList()));
    FitResult result =
        fit(
            "'maxComponents': 20",
            from,
            new Samples(
                AXIS,
                shuffled,
                Map.of("name", Arrays.stream(order).mapToObj(j -> "S" + j + "_b").toList())));
    double[][] scans = onSecond(NEW.x(), 2);
    assertThat(rmsep(result, AXIS, scans))
        .isCloseTo(rmsep(fit("'maxComponents': 20"), AXIS, scans), withinPercentage(15));
    assertThat(warnings(result))
        .contains("only alike", "by 15 standards")
        .doesNotContain("ODD_STANDARDS");
    assertThat(
            fit(
                    "'maxComponents': 2",
                    from,
                    new Samples(
                        AXIS,
                        second,
                        Map.of(
                            "name", IntStream.range(0, 15).mapToObj(j -> "B" + (14 - j)).toList())))
                .getError()
                .getMessage())
        .contains("looks like 'S14'");
  }

  @Test
  void aPairOfDifferentSamplesIsNamed() {
    double[][] swapped =
        Dense.rows(
            onSecond(STANDARDS, 1),
            IntStream.range(0, 15).map(j -> j == 4 ? 9 : j == 9 ? 4 : j).toArray());
    assertThat(
            warnings(
                fit(
                    "'maxComponents': 2",
                    new Samples(AXIS, STANDARDS),
                    new Samples(AXIS, swapped))))
        .contains("same sample: row 5, row 10.");
    assertThat(warnings(fit("'maxComponents': 2")))
        .contains("by their order")
        .doesNotContain("ODD_STANDARDS");
  }

  @Test
  void whatCannotBeTransferredIsRefused() {
    Samples two = new Samples(AXIS, Arrays.copyOf(STANDARDS, 2));
    Samples three = new Samples(AXIS, Arrays.copyOf(STANDARDS, 3));
    assertThat(fit("'maxComponents': 2", two, two).getError().getMessage()).contains("from 3 to");
    assertThat(fit("'maxComponents': 2", three, three).getError()).isNull();
    assertThat(fit("'maxComponents': 2", three, two).getError().getMessage())
        .contains("3 scans", "2 on the second");
    assertThat(fit("'basis': {'type': 'GAUSSIAN_KERNEL'}").getError().getMessage())
        .contains("linear model");
    assertThat(
            fit("'maxComponents': 2", three, new Samples(axis(4000, 2, POINTS), three.rows()))
                .getError()
                .getMessage())
        .contains("4000 to 4094");
  }
}
