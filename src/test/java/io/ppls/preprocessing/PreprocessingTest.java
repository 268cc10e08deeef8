package io.ppls.preprocessing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.ppls.avro.FitResult;
import io.ppls.avro.PreprocessingType;
import io.ppls.error.JobException;
import io.ppls.plain.Dense;
import io.ppls.plain.PlainPreprocessing;
import io.ppls.prediction.Predictor;
import io.ppls.spec.Doubles;
import io.ppls.testing.Agreement;
import io.ppls.testing.Models;
import io.ppls.testing.Sample;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Compares the steps and knots with the plain implementation, on every route. */
class PreprocessingTest {
  private final Sample spectra = Sample.spectra(1, 24, 20, 2e-3);

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'type': 'DETREND'}",
        "{'type': 'SNV'}, {'type': 'DETREND', 'degree': 1}",
        "{'type': 'EMSC'}",
        // Centring hides a baseline that all rows share, unless a nonlinear step follows.
        "{'type': 'EMSC'}, {'type': 'SNV'}",
        "{'type': 'ABSORBANCE'}, {'type': 'EMSC', 'degree': 3}, {'type': 'SAVITZKY_GOLAY', 'window': 9, 'degree': 4, 'derivative': 3}",
        "{'type': 'ALS_BASELINE'}",
        "{'type': 'MSC'}, {'type': 'ALS_BASELINE', 'smoothness': 30, 'asymmetry': 0.1}"
      })
  void steps(String steps) {
    Agreement.check(spectra, 3, "'maxComponents': 4, 'preprocessing': [" + steps + "]");
  }

  /** The plain steps are given their degree, so this also checks the default degrees. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "'type': 'MSC' | 'type': 'MSC'",
        "'type': 'EMSC' | 'type': 'EMSC', 'degree': 2",
        "'type': 'EMSC', 'degree': 4 | 'type': 'EMSC', 'degree': 4",
        "'type': 'DETREND' | 'type': 'DETREND', 'degree': 2"
      })
  void theInterceptAndCoefficientsApplyToTheCorrectedSpectra(String step, String spelledOut) {
    // Unscaled coefficients are orthogonal to every baseline, and would hide a wrong one.
    FitResult result = spectra.fit("'scale': true, 'preprocessing': [{" + step + "}]");
    double[][] corrected =
        PlainPreprocessing.apply(
            spectra.spec("'preprocessing': [{" + spelledOut + "}]"), spectra.x(), spectra.copies());
    double intercept = result.getModel().getIntercepts().get(0);
    double[] coefficients = Doubles.array(result.getModel().getCoefficients().get(0));

    assertThat(Dense.column(spectra.predictions(result), 0))
        .containsExactly(
            Dense.vector(corrected.length, i -> intercept + Dense.dot(coefficients, corrected[i])),
            within(1e-7));
  }

  /** This covers every StepType, including those that are added later. */
  @ParameterizedTest
  @EnumSource(StepType.class)
  void noHeldOutRowChangesAnothersPrediction(StepType type) {
    String fields =
        "'maxComponents': 1, 'preprocessing': [{'type': '" + type + "'}], " + Agreement.folds(3);
    Sample changed = spectra.withX((i, j) -> spectra.x()[i][j] * (i == 0 ? 1.5 + Math.sin(j) : 1));

    List<Double> before = spectra.fit(fields).getDiagnostics().getHeldOut().get(0);
    List<Double> after = changed.fit(fields).getDiagnostics().getHeldOut().get(0);

    assertThat(after.get(3)).isCloseTo(before.get(3), within(1e-9));
    assertThat(after.get(1))
        .as("a row of a fold that trains on it")
        .isNotCloseTo(before.get(1), within(1e-6));
  }

  @Test
  void everyStepInTheSchemaIsInTheCatalogue() {
    assertThat(
            Arrays.stream(PreprocessingType.values())
                .filter(
                    type -> type != PreprocessingType.STRETCH && type != PreprocessingType.NAMED)
                .map(Enum::name))
        .isSubsetOf(Arrays.stream(StepType.values()).map(Enum::name).toList());
  }

  @ParameterizedTest
  @CsvSource({"1, CLAMP", "2, LINEAR", "3, CLAMP", "3, LINEAR", "3, DECAY", "4, DECAY"})
  void knotsAtQuantiles(int degree, String tails) {
    Sample even = Sample.additive(degree, 50, 3);
    Sample skewedAndTied =
        even.withX(
            (i, j) ->
                j == 0
                    ? Math.exp(even.x()[i][j])
                    : j == 1 ? Math.max(0, Math.rint(2 * even.x()[i][j])) : even.x()[i][j]);

    Agreement.check(
        skewedAndTied,
        5,
        String.format(
            "'maxComponents': 4, 'basis': {'type': 'SPLINE', 'size': 9, 'degree': %d, 'extrapolation': '%s', 'knots': 'QUANTILES'}, 'penalty': {'lambdas': [0, 10]}",
            degree, tails));
  }

  @ParameterizedTest
  @CsvSource({"MSC, 3", "EMSC, 5"})
  void aScatterCorrectionNeedsMorePointsThanItFits(String type, int fewest) {
    String step = "'preprocessing': [{'type': '" + type + "'}]";

    assertThat(Sample.random(1, 20, fewest, 1).fit(step).getModel().getPreprocessing()).hasSize(1);
    assertThatThrownBy(() -> Sample.random(1, 20, fewest - 1, 1).fit(step))
        .isInstanceOf(JobException.class);
  }

  @Test
  void theStoredKnotsAreEvenAndReachAHundredthBeyondTheData() {
    Sample sample = Sample.additive(1, 41, 2).withX((i, j) -> j == 0 ? 10 + 2.5 * i : i % 7);
    FitResult result = sample.fit("'basis': {'type': 'SPLINE', 'size': 6, 'degree': 3}");

    assertThat(Doubles.array(result.getModel().getKnots().get(0)))
        .containsExactly(
            new double[] {-93, -59, -25, 9, 43, 77, 111, 145, 179, 213}, within(1e-12));
  }

  @Test
  void aConstantPredictorAmongKnotsAtQuantilesIsStoredAndIgnored() {
    Sample varying = Sample.additive(1, 40, 2);
    Sample sample = varying.withX((i, j) -> j == 0 ? 7 : varying.x()[i][j]);
    FitResult result = sample.fit("'basis': {'type': 'SPLINE', 'knots': 'QUANTILES'}");

    assertThat(Dense.column(varying.predictions(result), 0))
        .containsExactly(Doubles.array(result.getDiagnostics().getFitted().get(0)), within(1e-9));
  }

  @ParameterizedTest
  @ValueSource(strings = {"SNV", "DETREND", "MSC", "EMSC"})
  void aRowThatIsFlatButForRoundingIsTreatedAsFlat(String type) {
    Predictor model = Models.predictor(spectra.fit("'preprocessing': [{'type': '" + type + "'}]"));

    assertThat(model.predict(Dense.vector(20, j -> 0.3 + j % 3 * Math.ulp(0.3))))
        .containsExactly(model.predict(Dense.vector(20, j -> 0.3)), within(1e-9));
  }

  @Test
  void theDerivativeOfAFlatStretchGetsNoCoefficientUnderScaling() {
    Sample saturated = spectra.withX((i, j) -> j < 8 ? 2.5 : spectra.x()[i][j]);
    FitResult result =
        saturated.fit(
            "'scale': true, 'preprocessing': [{'type': 'SNV'}, {'type': 'SAVITZKY_GOLAY', 'window': 5, 'derivative': 1}]");

    assertThat(result.getModel().getCoefficients().get(0).subList(0, 6))
        .allMatch(value -> value == 0);
  }

  @Test
  void aReflectanceOfZeroIsNamedInAFitAndGetsNoPrediction() {
    String fields = "'preprocessing': [{'type': 'ABSORBANCE'}]";
    Sample dark = spectra.withX((i, j) -> i == 4 && j == 2 ? 0 : spectra.x()[i][j]);

    assertThatThrownBy(() -> dark.fit(fields))
        .hasMessageContainingAll("Row 5, column 'x2'", "above 0");
    assertThat(dark.predictions(spectra.fit(fields))[4][0]).isNaN();
  }
}
