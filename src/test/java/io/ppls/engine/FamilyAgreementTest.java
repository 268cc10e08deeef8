package io.ppls.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.ppls.avro.FitResult;
import io.ppls.plain.Dense;
import io.ppls.plain.PlainFit;
import io.ppls.spec.Doubles;
import io.ppls.testing.Agreement;
import io.ppls.testing.Sample;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The other methods, bases and steps, by every route, against the plain implementation. */
class FamilyAgreementTest {
  private static final String SMOOTH = "'penalty': {'type': 'DIFFERENCE', 'lambdas': [0, 20]}";
  private static final String SPLINES =
      "'basis': {'type': 'SPLINE', 'size': 7}, 'penalty': {'lambdas': [0.1, 20]}";

  static Stream<Arguments> methodsAndSeeds() {
    return Stream.of("PLS", "SIMPLS", "PCR")
        .flatMap(method -> IntStream.range(0, 4).mapToObj(seed -> Arguments.of(method, seed)));
  }

  @ParameterizedTest
  @MethodSource("methodsAndSeeds")
  void severalResponses(String method, int seed) {
    String common =
        String.format(
            "'method': '%s', 'maxComponents': 6, 'scale': %b, 'scaleResponses': %b, ",
            method, seed % 2 == 0, seed > 1);
    Agreement.check(Sample.random(seed, 45, 12, 3), 5, common + SMOOTH);
    Agreement.check(Sample.random(seed, 18, 40, 2), 18, common + SMOOTH);
    Agreement.check(Sample.random(seed, 50, 3, 4), 6, common + SPLINES);
  }

  @ParameterizedTest
  @ValueSource(strings = {"PLS", "SIMPLS"})
  void moreResponsesThanRowsOrColumns(String method) {
    Agreement.check(
        Sample.random(1, 24, 8, 40),
        3,
        "'maxComponents': 5, 'scaleResponses': true, 'method': '" + method + "', " + SMOOTH);
  }

  @Test
  void principalComponentsWhereLanczosStopsEarly() {
    Agreement.check(
        Sample.random(1, 130, 90, 1), 3, "'method': 'PCR', 'maxComponents': 8, 'scale': true");
    Agreement.check(Sample.spectra(2, 100, 80, 1e-4), 3, "'method': 'PCR', 'maxComponents': 25");
  }

  @ParameterizedTest
  @MethodSource("methodsAndSeeds")
  void kernels(String method, int seed) {
    String basis =
        seed < 2
            ? "'type': 'POLYNOMIAL_KERNEL', 'degree': " + (seed + 2)
            : "'type': 'GAUSSIAN_KERNEL', 'gamma': 0.05";
    String fields =
        String.format(
            "'method': '%s', 'maxComponents': 5, 'scale': %b, 'basis': {%s}, %s",
            method, seed % 2 == 0, basis, SMOOTH);
    Agreement.check(Sample.random(seed, 32, 4, 1 + seed % 2), 4, fields);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "'penalty': {'type': 'NONE'}",
        "'penalty': {'type': 'DIAGONAL', 'lambdas': [0, 0.001, 1]}",
        "'penalty': {'type': 'DIAGONAL', 'lambdas': [0.001, 1]}, 'scale': true",
        "'penalty': {'type': 'DIFFERENCE', 'lambdas': [0.001, 1, 1000]}",
        "'penalty': {'type': 'CORRELATION', 'lambdas': [0.01, 1]}",
        "'penalty': {'lambdas': [0.0001, 1, 1000]}, 'basis': {'type': 'SPLINE', 'size': 5}"
      })
  void leastSquares(String fields) {
    Agreement.check(Sample.random(1, 60, 6, 2), 4, "'method': 'LEAST_SQUARES', " + fields);
    Agreement.check(
        Sample.random(2, 16, fields.contains("SPLINE") ? 6 : 50, 1),
        4,
        "'method': 'LEAST_SQUARES', " + fields);
  }

  /** Fading splines do not sum to 1, so any drift along the null space shows in the errors. */
  @Test
  void singularLeastSquaresDoesNotDrift() {
    String fields =
        "'method': 'LEAST_SQUARES', 'basis': {'type': 'SPLINE', 'size': 10, 'extrapolation': 'DECAY'}, 'penalty': {'lambdas': [1e-5, 0.01, 10, 1000]}";
    Agreement.check(Sample.additive(1, 42, 6), 3, fields);
    Agreement.check(Sample.additive(2, 300, 4), 3, fields);
  }

  /** With all components the model is least squares, whatever the units of the columns. */
  @Test
  void principalComponentsFarBelowTheFirstAreStillFound() {
    Sample sample = Sample.random(1, 60, 6, 1);
    Sample graded = sample.withX((i, j) -> sample.x()[i][j] * Math.pow(10, -2 * j));
    double expected = sample.fit(Agreement.folds(3)).getValidation().getScore().get(0).get(5);
    for (FitResult result :
        Agreement.everyRoute(graded, "'method': 'PCR', " + Agreement.folds(3))) {
      assertThat(result.getValidation().getScore().get(0).get(5))
          .as(Agreement.label(result, ""))
          .isCloseTo(expected, withinPercentage(1e-4));
    }
  }

  @Test
  void leastSquaresTakesTheShortestOfManySolutions() {
    Sample sample = Sample.random(3, 80, 3, 1);
    FitResult result =
        sample.fit(
            "'method': 'LEAST_SQUARES', 'basis': {'type': 'SPLINE', 'size': 8}, 'penalty': {'lambdas': [0.01]}");
    double[][] expected =
        new PlainFit(result.getProvenance().getSpec(), sample).refit(0.01).coefficients()[0];
    Agreement.assertPredictions(
        "coefficients",
        Dense.transpose(Doubles.arrays(result.getModel().getCoefficients())),
        expected);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "'penalty': {'type': 'CORRELATION', 'lambdas': [0, 1, 30]}",
        "'penalty': {'type': 'CORRELATION', 'lambdas': [1]}, 'scale': true, 'basis': {'type': 'GAUSSIAN_KERNEL'}",
        "'blockSelection': true, 'scale': true, " + SMOOTH,
        "'blockSelection': true, " + SPLINES,
        "'preprocessing': [{'type': 'SNV'}], " + SMOOTH,
        "'preprocessing': [{'type': 'SAVITZKY_GOLAY', 'window': 5, 'derivative': 1}, {'type': 'MSC'}], "
            + SMOOTH,
        "'preprocessing': [{'type': 'MSC'}, {'type': 'SAVITZKY_GOLAY', 'window': 7, 'degree': 3}], "
            + SPLINES,
        "'missing': 'MEAN', " + SMOOTH
      })
  void whatIsLearnedPerFoldLeaksNothing(String fields) {
    Agreement.check(Sample.random(7, 36, 10, 1), 4, "'maxComponents': 4, " + fields);
    Agreement.check(Sample.random(8, 36, 10, 2), 4, "'maxComponents': 4, " + fields);
  }

  @ParameterizedTest
  @ValueSource(strings = {SMOOTH, SPLINES, "'basis': {'type': 'GAUSSIAN_KERNEL'}, 'scale': true"})
  void gapsAreFilledWithEachFoldsOwnMeans(String fields) {
    Sample whole = Sample.random(9, 36, 5, 1);
    Sample gappy = whole.withX((i, j) -> (i * 5 + j) % 11 == 0 ? Double.NaN : whole.x()[i][j]);
    Agreement.check(gappy, 4, "'missing': 'MEAN', 'maxComponents': 4, " + fields);
  }

  @Test
  void droppingRowsEqualsFittingTheOthers() {
    Sample whole = Sample.random(9, 30, 5, 1);
    Sample gappy =
        whole
            .withX((i, j) -> i == 0 && j == 2 ? Double.NaN : whole.x()[i][j])
            .withY((i, r) -> i == 1 ? Double.NaN : whole.y()[i][r]);
    Sample rest =
        new Sample(Arrays.copyOfRange(whole.x(), 2, 30), Arrays.copyOfRange(whole.y(), 2, 30));

    FitResult result = gappy.fit("'missing': 'DROP_ROWS'");

    assertThat(Doubles.arrays(result.getValidation().getScore()))
        .isDeepEqualTo(Doubles.arrays(rest.fit("").getValidation().getScore()));
    assertThat(result.getDiagnostics().getRows()).startsWith(3, 4).hasSize(28);
    assertThat(result.getWarnings().get(0).getMessage()).contains("2 of 30 rows");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {SMOOTH + ", 'scale': true", SPLINES, SMOOTH + ", 'method': 'LEAST_SQUARES'"})
  void jackknife(String fields) {
    Sample sample = Sample.random(4, 40, 5, 2);
    int k = 5;
    for (FitResult result :
        Agreement.everyRoute(
            sample, fields + ", 'maxComponents': 4, 'jackknife': true, " + Agreement.folds(k))) {
      PlainFit plain = new PlainFit(result.getProvenance().getSpec(), sample);
      List<double[][]> byFold =
          IntStream.range(0, k)
              .mapToObj(
                  fold ->
                      plain.fit(
                          IntStream.range(0, 40).filter(row -> row % k != fold).toArray(),
                          result.getSelected().getLambda()))
              .map(path -> path.coefficients()[result.getSelected().getComponents() - 1])
              .toList();
      double[][] expected =
          Dense.matrix(
              2,
              byFold.get(0).length,
              (r, j) ->
                  (k - 1)
                      / Math.sqrt(k)
                      * Dense.deviation(Dense.vector(k, fold -> byFold.get(fold)[j][r])));
      Agreement.assertRelative(
          Agreement.label(result, fields),
          Doubles.arrays(result.getModel().getStandardErrors()),
          expected);

      // Student's distribution with 4 degrees of freedom has a closed form.
      double t = result.getModel().getCoefficients().get(1).get(3) / expected[1][3];
      double u = Math.abs(t) / Math.sqrt(4 + t * t);
      assertThat(result.getModel().getTValues().get(1).get(3)).isCloseTo(t, withinPercentage(1e-4));
      assertThat(result.getModel().getPValues().get(1).get(3))
          .isCloseTo(1 - u * (3 - u * u) / 2, within(1e-6));
    }
  }
}
