package io.ppls.diagnostics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.ppls.Ppls;
import io.ppls.PplsModel;
import io.ppls.avro.FitResult;
import io.ppls.data.Weights;
import io.ppls.plain.Dense;
import io.ppls.plain.PlainLimits;
import io.ppls.prediction.PredictionIntervals;
import io.ppls.prediction.Predictor;
import io.ppls.prediction.RowCheck;
import io.ppls.spec.Doubles;
import io.ppls.testing.Agreement;
import io.ppls.testing.Models;
import io.ppls.testing.Sample;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Limits, novelty, intervals and bands: against plain implementations, and on fresh rows. */
class UncertaintyTest {
  @ParameterizedTest
  @CsvSource({"1, 40, 8", "2, 24, 60"})
  void limitsAndNoveltyComeFromHeldOutRows(long seed, int rows, int predictors) {
    Sample sample = Sample.random(seed, rows, predictors, 1);
    FitResult result = sample.fit("'maxComponents': 4, " + Agreement.folds(4));
    PlainLimits plain =
        PlainLimits.of(
            sample.x(), Dense.column(sample.y(), 0), 4, result.getSelected().getComponents());
    double t2Limit = PlainLimits.limit(plain.t2());
    double qLimit = PlainLimits.limit(plain.q());
    double[] index = Dense.plus(Dense.times(1 / t2Limit, plain.t2()), 1 / qLimit, plain.q());

    assertThat(result.getModel().getProjection().getT2Limit()).isCloseTo(t2Limit, within(1e-7));
    assertThat(result.getModel().getProjection().getQLimit()).isCloseTo(qLimit, within(1e-6));
    assertThat(Doubles.array(result.getDiagnostics().getHeldOutT2()))
        .containsExactly(plain.t2(), within(1e-7));
    assertThat(Doubles.array(result.getDiagnostics().getHeldOutQ()))
        .containsExactly(plain.q(), within(1e-6));
    assertThat(Doubles.array(result.getDiagnostics().getNovelty()))
        .containsExactly(Dense.times(1 / PlainLimits.limit(index), index), within(1e-7));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "'penalty': {'type': 'DIFFERENCE'}",
        "'basis': {'type': 'GAUSSIAN_KERNEL'}",
        "'method': 'LEAST_SQUARES', 'penalty': {'type': 'DIAGONAL', 'lambdas': [1e-4, 1e-2]}",
        "'auto': true, 'preprocessing': [], 'validation': {'folds': 5}"
      })
  void freshRowsAreCoveredAndSeldomFlagged(String fields) {
    double[] shares = new double[3];
    // One model's coverage varies by five points.
    for (int seed = 0; seed < 50; seed++) {
      Sample all = Sample.spectra(seed, 260, 200, 1e-2);
      FitResult result = all.rows(i -> i < 60).fit(fields);
      Predictor predictor = Models.predictor(result);
      PredictionIntervals intervals = PredictionIntervals.of(predictor.calibration(), 0.9);
      for (int i = 60; i < 260; i++) {
        RowCheck check = predictor.check(all.x()[i]);
        shares[0] +=
            Math.abs(predictor.predict(all.x()[i])[0] - all.y()[i][0])
                    <= intervals.halfWidths(predictor.predict(all.x()[i]), check)[0]
                ? 0.01
                : 0;
        shares[1] += check.q().isExceeded() ? 0.01 : 0;
        shares[2] += check.novelty() > 1 ? 0.01 : 0;
      }
    }

    assertThat(shares[0]).as("percent covered").isBetween(87.0, 94.0);
    assertThat(shares[1]).as("percent above Q's limit").isBetween(3.0, 8.0);
    assertThat(shares[2]).as("percent outside").isBetween(3.0, 8.0);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "'scale': true",
        "'basis': {'type': 'GAUSSIAN_KERNEL'}",
        "'method': 'LEAST_SQUARES'",
        "'auto': true, 'outerFolds': 2, 'validation': {'folds': 3}"
      })
  void aRowThatBreaksTheCorrelationsIsOutsideAndGetsAWiderInterval(String fields) {
    Sample base = Sample.additive(1, 80, 4);
    Sample sample =
        base.withX((i, j) -> j == 3 ? base.x()[i][0] + 0.05 * base.x()[i][3] : base.x()[i][j]);
    PplsModel model = new PplsModel(sample.fit(fields));

    List<PplsModel.Prediction> found =
        model.predict(
            new PplsModel.Samples(
                List.of("x0", "x1", "x2", "x3"), new double[][] {{0, 0, 0, 0}, {1, 0, 0, -1}}),
            0.8);

    assertThat(found.get(0).novelty()).isLessThan(1);
    assertThat(found.get(1).novelty()).isGreaterThan(3);
    assertThat(found.get(1).upper()[0] - found.get(1).lower()[0])
        .isGreaterThan(2 * (found.get(0).upper()[0] - found.get(0).lower()[0]));
  }

  @Test
  void anIntervalTakesTheConformalRankAndNoLevelBeyondTheRows() {
    double[] errors = Dense.vector(19, i -> i % 2 == 0 ? 2 * (19 - i) : 2 * (i - 19));
    Conformal conformal =
        new Conformal(
            List.of(
                new HeldOutErrors(
                        errors, new double[19], Dense.vector(19, i -> 3), Weights.equal(19))
                    .scores()),
            Conformal.Widening.NOVELTY);
    assertThat(conformal.halfWidths(0.9, 0, new double[1])).containsExactly(18);
    assertThat(conformal.halfWidths(0.91, 8, new double[1])).containsExactly(57);
    assertThat(conformal.reaches(0.95)).isTrue();
    assertThat(conformal.reaches(0.951)).isFalse();
  }

  @Test
  void weightsCanWidenAnIntervalButNotNarrowIt() {
    Function<double[], double[]> scores =
        weights ->
            new HeldOutErrors(
                    new double[] {3, 1, 2, 4}, new double[4], new double[4], Weights.given(weights))
                .scores()
                .plain();
    assertThat(scores.apply(new double[] {2, 4.5, 1, 0.5})).containsExactly(1, 2, 3, 4);
    assertThat(scores.apply(new double[] {2, 0.5, 1, 4.5})).containsExactly(2, 3, 4, 4);
  }

  @Test
  void noRowChoosesTheModelThatItsScoreComesFrom() {
    Sample sample = Sample.random(3, 16, 30, 1);
    double[] y = Dense.column(sample.y(), 0);
    double[][] errors = Dense.matrix(6, 16, (a, i) -> heldOut(sample, i, a + 1) - y[i]);
    FitResult result = sample.fit("'maxComponents': 6, " + Agreement.folds(4));
    double[] scores =
        Dense.vector(
            16,
            i -> {
              double[] best =
                  Collections.min(
                      List.of(errors),
                      Comparator.comparingDouble(e -> Dense.dot(e, e) - e[i] * e[i]));
              return Math.abs(best[i]) / Math.sqrt(1 + result.getDiagnostics().getNovelty().get(i));
            });
    Arrays.sort(scores);

    assertThat(Doubles.array(result.getModel().getIntervals().getScores().get(0)))
        .containsExactly(scores, within(1e-8));
  }

  @Test
  void bandsAreTheJackknifeOfTheFoldsCurves() {
    Sample sample = Sample.additive(2, 80, 2);
    String model =
        "'basis': {'type': 'SPLINE', 'size': 8}, 'method': 'LEAST_SQUARES', 'penalty': {'lambdas': [0.01]}, ";
    FitResult result = sample.fit(model + Agreement.folds(4));
    double[] at = Models.predictor(result).calibration().model().curves().get(1).evenPoints(41);
    double[][] curves =
        IntStream.range(0, 4)
            .mapToObj(
                fold ->
                    Ppls.fittedFunction(
                        sample
                            .rows(i -> i % 4 != fold)
                            .fit(model + "'validation': {'scheme': 'NONE'}"),
                        "x1",
                        "y0",
                        at))
            .map(curve -> Dense.vector(41, i -> curve[i] - Dense.mean(curve)))
            .toArray(double[][]::new);

    // Student's 97.5% point for 3 degrees of freedom, times (k - 1) over the root of k.
    assertThat(Doubles.array(result.getDiagnostics().getBands().get(0).get(1)))
        .containsExactly(
            Dense.vector(41, i -> 3.182446305284 * 1.5 * Dense.deviation(Dense.column(curves, i))),
            within(1e-7));
  }

  private static double heldOut(Sample sample, int row, int components) {
    return Models.predictor(
            sample
                .rows(i -> i % 4 != row % 4)
                .fit("'validation': {'scheme': 'NONE'}, 'maxComponents': " + components))
        .predict(sample.x()[row])[0];
  }

  /**
   * Each row's error comes from the cell that the other rows choose, which a copy cannot change.
   */
  @Test
  void aCopyOfTheResponseChangesNoInterval() {
    for (long seed = 1; seed <= 5; seed++) {
      Sample one = Sample.random(seed, 25, 8, 1);
      Sample two = new Sample(one.x(), Dense.matrix(25, 2, (i, r) -> one.y()[i][0]));
      String spec = "'penalty': {'type': 'DIFFERENCE', 'lambdas': [0, 3, 30]}";

      assertThat(Doubles.array(two.fit(spec).getModel().getIntervals().getScores().get(1)))
          .containsExactly(
              Doubles.array(one.fit(spec).getModel().getIntervals().getScores().get(0)),
              within(1e-8));
    }
  }
}
