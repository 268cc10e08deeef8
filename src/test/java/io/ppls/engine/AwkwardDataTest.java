package io.ppls.engine;

import static io.ppls.testing.Agreement.assertRelative;
import static io.ppls.testing.Agreement.everyRoute;
import static io.ppls.testing.Agreement.folds;
import static io.ppls.testing.Agreement.label;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.ppls.avro.FitResult;
import io.ppls.avro.Selected;
import io.ppls.avro.Warning;
import io.ppls.plain.Dense;
import io.ppls.spec.Doubles;
import io.ppls.testing.Agreement;
import io.ppls.testing.Models;
import io.ppls.testing.Sample;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Data that must fit cleanly by every route. */
class AwkwardDataTest {
  private static final String SMOOTH =
      "'maxComponents': 4, 'penalty': {'type': 'DIFFERENCE', 'lambdas': [0, 5]}";

  private final Sample base = Sample.random(11, 40, 7, 1);

  static List<String> specs() {
    return List.of(
        SMOOTH,
        SMOOTH + ", 'scale': true",
        "'maxComponents': 4, 'basis': {'type': 'SPLINE', 'size': 6}, 'penalty': {'lambdas': [0, 5]}");
  }

  @ParameterizedTest
  @MethodSource("specs")
  void constantColumns(String fields) {
    Agreement.check(base.withX((i, j) -> j == 2 ? 14.62 : j == 5 ? 0 : base.x()[i][j]), 5, fields);
  }

  @ParameterizedTest
  @MethodSource("specs")
  void aColumnConstantInOneFoldOnly(String fields) {
    Sample sample =
        base.withX((i, j) -> j == 2 && i != 3 ? 14.62 : base.x()[i][j] + (j == 2 ? 10 : 0));
    Agreement.check(sample, 5, fields);
    Agreement.check(sample, 40, fields);
  }

  @ParameterizedTest
  @MethodSource("specs")
  void duplicateColumns(String fields) {
    Agreement.check(base.withX(9, (i, j) -> base.x()[i][j % 7]), 5, fields);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e3, 1e6, 1e8})
  void oneWildRow(double size) {
    for (String fields : List.of(SMOOTH, SMOOTH + ", 'scale': true")) {
      Agreement.checkWithFallbacks(
          base.withX((i, j) -> base.x()[i][j] * (i == 6 && j == 1 ? size : 1)), 5, fields);
      Agreement.checkWithFallbacks(
          base.withY((i, r) -> base.y()[i][r] * (i == 6 ? size : 1)), 5, fields);
    }
    Agreement.checkWithFallbacks(
        base.withX((i, j) -> base.x()[i][j] * (i == 6 ? size : 1)), 5, SMOOTH);
  }

  @ParameterizedTest
  @MethodSource("specs")
  void offsetsOfTenMillion(String fields) {
    Sample shifted =
        base.withX((i, j) -> base.x()[i][j] + 1e7).withY((i, r) -> base.y()[i][r] + 1e7);
    Agreement.check(shifted, 5, fields);
  }

  @ParameterizedTest
  @CsvSource({"1e-9, 1", "1, 1e-9", "1e-9, 1e9", "1e30, 1e30", "1e-30, 1e-30"})
  void changingUnitsChangesNothingButUnits(double xUnit, double yUnit) {
    Sample converted =
        base.withX((i, j) -> base.x()[i][j] * xUnit).withY((i, r) -> base.y()[i][r] * yUnit);
    for (String fields : specs()) {
      FitResult expected = base.fit(fields);
      for (FitResult result : everyRoute(converted, fields)) {
        assertRelative(label(result, fields), scores(result), scores(expected));
        assertThat(result.getSelected().getComponents())
            .isEqualTo(expected.getSelected().getComponents());
      }
    }
  }

  @Test
  void oneColumnInTinyUnitsIsStillFound() {
    Sample mixed = base.withX((i, j) -> base.x()[i][j] * (j == 3 ? 1e-9 : 1));
    double expected = scores(base.fit(folds(5)))[0][6];
    for (FitResult result : everyRoute(mixed, folds(5))) {
      assertThat(scores(result)[0][6])
          .as(label(result, ""))
          .isCloseTo(expected, withinPercentage(1e-4));
    }
  }

  @ParameterizedTest
  @CsvSource({"30, 12, 0", "30, 12, 1e7", "15, 60, 0", "15, 60, 1e7"})
  void componentsBeyondTheRankRepeatTheLastModel(int rows, int predictors, double offset) {
    Sample hidden = Sample.random(3, rows, 3, 1);
    Sample sample =
        hidden.withX(
            predictors,
            (i, j) ->
                offset
                    + Dense.dot(
                        hidden.x()[i], Dense.vector(3, k -> Math.sin((j + 1.0) * (k + 1)))));
    double leastSquares = scores(hidden.fit(folds(5)))[0][2];
    for (String fields :
        List.of(
            "'scale': false",
            "'scale': true",
            "'method': 'PCR'",
            "'penalty': {'type': 'DIFFERENCE', 'lambdas': [10]}")) {
      for (FitResult result : everyRoute(sample, fields + ", 'maxComponents': 10, " + folds(5))) {
        double[] scores = scores(result)[0];
        assertThat(scores[2])
            .as(label(result, fields))
            .isCloseTo(leastSquares, withinPercentage(1e-4));
        assertThat(Arrays.copyOfRange(scores, 3, 10))
            .as(label(result, fields))
            .containsOnly(scores[2]);
      }
    }
  }

  @ParameterizedTest
  @MethodSource("specs")
  void aConstantResponseIsPredictedExactly(String fields) {
    for (FitResult result : everyRoute(base.withY((i, r) -> 14.62), fields)) {
      assertThat(Models.predictor(result).predict(base.x()[0])).containsExactly(14.62);
      List<Double> zero = List.of(0.0);
      assertThat(result.getSelected())
          .isEqualTo(new Selected(5.0, 1, zero, zero, zero, zero, zero, 40.0));
      assertThat(result.getWarnings())
          .extracting(Warning::getCode)
          .containsExactly("CONSTANT_RESPONSE");
    }
  }

  @ParameterizedTest
  @MethodSource("specs")
  void constantPredictorsLeaveTheMean(String fields) {
    for (FitResult result : everyRoute(base.withX((i, j) -> 14.62), fields)) {
      assertThat(result.getModel().getCoefficients().get(0))
          .as(label(result, fields))
          .allMatch(value -> value == 0);
      assertThat(result.getModel().getIntercepts().get(0))
          .isCloseTo(Dense.mean(Dense.column(base.y(), 0)), within(1e-12));
      assertThat(result.getWarnings()).extracting(Warning::getCode).contains("MEAN_IS_BEST");
    }
  }

  @Test
  void anExactlyExplainedResponseTakesTheFewestComponentsThatExplainIt() {
    Sample few =
        base.withX(6, (i, j) -> base.x()[i][j % 2])
            .withY((i, r) -> 1 + 3 * base.x()[i][0] - 6 * base.x()[i][1]);
    for (FitResult result : everyRoute(few, "'penalty': {'type': 'NONE'}")) {
      assertThat(result.getSelected().getComponents()).isEqualTo(2);
      assertThat(result.getSelected().getRmse().get(0)).isLessThan(1e-10);
      assertThat(Doubles.array(result.getModel().getCoefficients().get(0)))
          .containsExactly(new double[] {1, -2, 1, -2, 1, -2}, within(1e-10));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "'scale': true",
        "'scale': true, 'method': 'PCR'",
        "'scale': true, 'method': 'LEAST_SQUARES'",
        "'scale': true, 'basis': {'type': 'GAUSSIAN_KERNEL'}",
        "'penalty': {'type': 'CORRELATION'}",
        "'basis': {'type': 'SPLINE', 'size': 6, 'extrapolation': 'LINEAR'}",
        "'basis': {'type': 'SPLINE', 'size': 6, 'knots': 'QUANTILES'}"
      })
  void aColumnThatIsConstantButForRoundingIsConstant(String fields) {
    // In the second table, it is so only in the fold that holds row 3 out.
    for (double odd : new double[] {100, 103}) {
      Sample exact = base.withX((i, j) -> j != 2 ? base.x()[i][j] : i == 3 ? odd : 100);
      Sample blurred =
          exact.withX((i, j) -> exact.x()[i][j] + (j == 2 ? (i * i % 5 - 2) * Math.ulp(100.0) : 0));
      Sample near = exact.withX((i, j) -> exact.x()[i][j] - (j == 2 ? 0.01 : 0));
      FitResult expected = exact.fit(fields + ", 'maxComponents': 5");
      for (FitResult result : everyRoute(blurred, fields + ", 'maxComponents': 5")) {
        assertRelative(label(result, fields), scores(result), scores(expected));
        Agreement.assertPredictions(
            label(result, fields), near.predictions(result), near.predictions(expected));
      }
    }
  }

  @Test
  void aSmallSpreadOnAHugeOffsetStillCounts() {
    Sample whole = base.withX((i, j) -> Math.rint(4 * base.x()[i][j]));
    for (FitResult result :
        everyRoute(
            whole.withX((i, j) -> whole.x()[i][j] + (j == 2 ? 1e12 : 0)),
            "'scale': true, 'maxComponents': 3")) {
      assertRelative(
          label(result, ""),
          scores(result),
          scores(whole.fit("'scale': true, 'maxComponents': 3")));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"'scaleResponses': true", "'validation': {'scheme': 'NONE'}"})
  void aResponseThatIsConstantButForRoundingIsConstant(String fields) {
    FitResult result = base.withY((i, r) -> 100 + i % 3 * Math.ulp(100.0)).fit(fields);

    assertThat(result.getModel().getCoefficients().get(0)).allMatch(value -> value == 0);
    assertThat(result.getWarnings())
        .extracting(Warning::getCode)
        .containsExactly("CONSTANT_RESPONSE");
  }

  /** None may fall back: each would cost its fold a pass over all the rows. */
  @ParameterizedTest
  @MethodSource("specs")
  void columnsThatAreNonZeroInOneRowEach(String fields) {
    Agreement.check(
        base.withX(15, (i, j) -> j < 7 ? base.x()[i][j] : i == 2 * j ? j : 0), 40, fields);
  }

  @Test
  void aWildResponseNeedsNoSecondKernel() {
    Agreement.check(
        base.withY((i, r) -> i == 6 ? 1e9 : base.y()[i][r]),
        5,
        "'maxComponents': 4, 'basis': {'type': 'GAUSSIAN_KERNEL', 'gamma': 0.02}");
  }

  @Test
  void aWildPredictorCostsItsFoldAFreshStart() {
    Sample wild = base.withX((i, j) -> i == 6 && j == 1 ? 1e8 : base.x()[i][j]);
    assertThat(
            Agreement.fallbacks(everyRoute(wild, "'scale': true, 'maxComponents': 2, " + folds(5))))
        .isEqualTo(Map.of("direct", 1L, "gram", 1L, "downdated", 1L, "dual", 1L));
  }

  @Test
  void soDoesAWildResponse() {
    Sample wild = base.withY((i, r) -> i == 6 ? 1e9 : base.y()[i][r]);
    assertThat(Agreement.fallbacks(everyRoute(wild, "'maxComponents': 2, " + folds(5))))
        .containsEntry("gram", 1L);
  }

  private static double[][] scores(FitResult result) {
    return Doubles.arrays(result.getValidation().getScore());
  }
}
