package io.ppls.engine;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.ppls.avro.Diagnostics;
import io.ppls.avro.FitResult;
import io.ppls.avro.Projection;
import io.ppls.avro.Selected;
import io.ppls.avro.Validation;
import io.ppls.plain.Dense;
import io.ppls.plain.PlainFit;
import io.ppls.spec.Doubles;
import io.ppls.testing.Agreement;
import io.ppls.testing.Sample;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Every method by every route, against the plain implementation, which copies each weighted row.
 */
class WeightsAndCategoriesTest {
  private static final String SMOOTH = "'penalty': {'type': 'DIFFERENCE', 'lambdas': [0, 20]}";
  private static final String SPLINES =
      "'basis': {'type': 'SPLINE', 'size': 6}, 'penalty': {'lambdas': [0.1, 20]}";
  private static final String LEAST_SQUARES = "'method': 'LEAST_SQUARES', ";

  static List<String> specs() {
    return List.of(
        SMOOTH,
        SMOOTH + ", 'scale': true, 'scaleResponses': true",
        SMOOTH + ", 'method': 'SIMPLS'",
        SMOOTH + ", 'method': 'PCR'",
        SMOOTH + ", 'method': 'PCR', 'scale': true",
        SMOOTH + ", 'blockSelection': true, 'scale': true",
        SMOOTH + ", 'preprocessing': [{'type': 'MSC'}]",
        SPLINES,
        SPLINES + ", 'blockSelection': true",
        "'basis': {'type': 'SPLINE', 'size': 6, 'knots': 'QUANTILES'}, 'penalty': {'lambdas': [1]}",
        LEAST_SQUARES + SPLINES,
        LEAST_SQUARES + "'penalty': {'type': 'DIAGONAL', 'lambdas': [0, 0.1]}, 'scale': true",
        "'penalty': {'type': 'CORRELATION', 'lambdas': [1]}",
        "'basis': {'type': 'GAUSSIAN_KERNEL', 'gamma': 0.02}",
        "'basis': {'type': 'GAUSSIAN_KERNEL'}, 'scale': true, 'method': 'PCR'",
        "'basis': {'type': 'POLYNOMIAL_KERNEL', 'degree': 2}, 'scale': true, " + SMOOTH);
  }

  private final Sample base = Sample.random(1, 36, 6, 2);
  private final Sample weighted = base.withWeights(i -> 1 + i * i % 5);

  /** The second category has two levels in one row each, and one in two rows of the same fold. */
  private final Sample both =
      weighted
          .withCategory(i -> i * i % 7 % 3)
          .withCategory(i -> i == 5 ? 2 : i == 6 ? 3 : i == 1 || i == 9 ? 4 : i / 3 % 2);

  @ParameterizedTest
  @MethodSource("specs")
  void weights(String fields) {
    Agreement.check(weighted, 4, "'maxComponents': 3, " + fields);
  }

  @ParameterizedTest
  @MethodSource("specs")
  void categories(String fields) {
    Agreement.check(base.withCategory(i -> i / 2 % 3), 4, "'maxComponents': 3, " + fields);
  }

  /** No fallback is allowed here either: a rare level must not cost its fold a fresh start. */
  @ParameterizedTest
  @MethodSource("specs")
  void bothWithLevelsThatAFoldNeverSees(String fields) {
    Agreement.check(both, 4, "'maxComponents': 3, " + fields);
  }

  @ParameterizedTest
  @ValueSource(strings = {SMOOTH, SPLINES, "'basis': {'type': 'GAUSSIAN_KERNEL', 'gamma': 0.02}"})
  void leaveOneOutAndFoldsByLevel(String fields) {
    Agreement.check(both, 36, "'maxComponents': 3, " + fields);
    Agreement.check(weighted.withCategory(i -> i % 4), 4, "'maxComponents': 3, " + fields);
  }

  @Test
  void gapsAreFilledWithWeightedMeans() {
    Agreement.check(
        both.withX((i, j) -> (i * 6 + j) % 13 == 0 ? Double.NaN : both.x()[i][j]),
        4,
        "'maxComponents': 3, 'missing': 'MEAN', " + SMOOTH);
  }

  /** Tall enough for stripes, and for errors from the folds' Gram matrices. */
  @ParameterizedTest
  @ValueSource(strings = {"'scale': true", SPLINES})
  void tallTables(String fields) {
    Sample tall =
        Sample.random(2, 2600, 4, 1)
            .withWeights(i -> 1 + i % 2)
            .withCategory(i -> i == 7 ? 3 : i / 5 % 3);
    Agreement.checkAmongColumns(tall, 3, "'maxComponents': 4, " + fields);
  }

  /** Everything that a result reports, not only what the plain implementation covers. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        SMOOTH + ", 'scale': true, 'jackknife': true",
        SPLINES + ", 'jackknife': true",
        "'basis': {'type': 'GAUSSIAN_KERNEL'}, 'scale': true"
      })
  void wholeWeightsGiveTheResultOfCopies(String model) {
    Sample once = both.withX(7, (i, j) -> j == 6 ? i % 4 : both.x()[i][j]);
    int[] rows =
        IntStream.range(0, 36)
            .flatMap(i -> IntStream.generate(() -> i).limit((int) once.weights()[i]))
            .toArray();
    int[][] levels =
        Arrays.stream(once.levels())
            .map(of -> Arrays.stream(rows).map(i -> of[i]).toArray())
            .toArray(int[][]::new);
    String fields =
        model
            + ", 'maxComponents': 4, 'selection': 'ONE_STANDARD_ERROR', 'validation': {'scheme': 'COLUMN', 'column': 'x6'}";
    FitResult expected =
        new Sample(Dense.rows(once.x(), rows), Dense.rows(once.y(), rows), new double[0], levels)
            .fit(fields);

    for (FitResult result : Agreement.everyRoute(once, fields)) {
      assertThat(figures(result))
          .as(Agreement.label(result, model))
          .containsExactly(figures(expected), within(1e-7));
      assertThat(result.getDiagnostics().getWeights()).startsWith(1.0, 2.0, 5.0);
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-200, 1e-3, 0.37, 1e9, 1e200})
  void onlyTheRatiosOfWeightsShapeALinearModel(double unit) {
    for (String fields : List.of(SMOOTH + ", 'scale': true", SPLINES, LEAST_SQUARES + SMOOTH)) {
      String spec = "'maxComponents': 4, " + Agreement.folds(4) + ", " + fields;
      List<List<List<Double>>> expected = weighted.fit(spec).getValidation().getMse();
      for (FitResult result :
          Agreement.everyRoute(base.withWeights(i -> unit * weighted.weights()[i]), spec)) {
        Agreement.assertRelative(
            Agreement.label(result, fields),
            Doubles.arrays(result.getValidation().getMse().get(1)),
            Doubles.arrays(expected.get(1)));
      }
    }
  }

  /** The fold that holds the heavy row out must be fitted as if that row had never been there. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        SMOOTH + ", 'scale': true",
        SPLINES,
        "'basis': {'type': 'GAUSSIAN_KERNEL', 'gamma': 0.02}"
      })
  void oneOverwhelmingWeightDoesNotSwampItsFold(String fields) {
    String spec = "'maxComponents': 3, " + Agreement.folds(4) + ", " + fields;
    for (FitResult result : Agreement.everyRoute(base.withWeights(i -> i == 8 ? 1e13 : 1), spec)) {
      double[][] expected =
          new PlainFit(result.getProvenance().getSpec(), base)
              .heldOut(base.folds(4), result.getSelected().getLambda())[
              result.getSelected().getComponents() - 1];
      assertThat(result.getDiagnostics().getHeldOut().get(0).get(4))
          .as(Agreement.label(result, fields))
          .isCloseTo(expected[4][0], within(1e-6));
    }
  }

  @Test
  void aRowOfWeightZeroIsNotThere() {
    Sample wild =
        base.withX((i, j) -> i == 35 ? Double.NaN : base.x()[i][j])
            .withWeights(i -> i == 35 ? 0 : 1);
    FitResult result = wild.fit(SPLINES);

    assertThat(result.getSelected())
        .isEqualTo(
            new Sample(Arrays.copyOf(base.x(), 35), Arrays.copyOf(base.y(), 35))
                .fit(SPLINES)
                .getSelected());
    assertThat(result.getWarnings().get(0).getMessage()).contains("1 of 36 rows have weight 0");
  }

  @Test
  void categoriesAloneGiveTheLevelsMeans() {
    Sample sample = base.withCategory(i -> i % 3);
    for (FitResult result :
        Agreement.everyRoute(sample, "'predictors': [], 'validation': {'scheme': 'NONE'}")) {
      assertThat(sample.predictions(result)[1][0])
          .isCloseTo(Dense.mean(Dense.vector(12, k -> sample.y()[3 * k + 1][0])), within(1e-9));
    }
  }

  private static double[] figures(FitResult result) {
    Validation grid = result.getValidation();
    Selected selected = result.getSelected();
    Diagnostics diagnostics = result.getDiagnostics();
    Projection projection = result.getModel().getProjection();
    List<List<Double>> lists =
        new ArrayList<>(
            List.of(
                List.of(
                    selected.getLambda(),
                    (double) selected.getComponents(),
                    projection.getT2Limit(),
                    requireNonNullElse(projection.getQLimit(), 0.0)),
                selected.getRmse(),
                selected.getQ2(),
                selected.getBias(),
                grid.getVariance(),
                grid.getBaselineMse(),
                diagnostics.getExplainedX(),
                diagnostics.getVip(),
                diagnostics.getT2().subList(0, 1),
                diagnostics.getScores().get(0).subList(0, 1),
                projection.getScoreVariances()));
    Stream.of(
            grid.getScore(),
            grid.getScoreStandardError(),
            diagnostics.getExplainedY(),
            result.getModel().getStandardErrors())
        .forEach(lists::addAll);
    return lists.stream().flatMap(List::stream).mapToDouble(Double::doubleValue).toArray();
  }
}
