package io.ppls.auto;

import static io.ppls.plain.PlainBlend.mix;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.ppls.avro.Candidate;
import io.ppls.avro.FitResult;
import io.ppls.plain.Dense;
import io.ppls.plain.PlainBlend;
import io.ppls.plain.PlainPreprocessing;
import io.ppls.spec.Doubles;
import io.ppls.testing.Sample;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The automatic fit's numbers, held against a plain implementation and against ordinary fits. */
class AutoAgreementTest {
  private static final String FOLDS = "'validation': {'scheme': 'INTERLEAVED', 'folds': 4}";
  private static final int KNOWN = 24;
  private static final int WAVELENGTHS = 80;
  private static final String AUTO = "'auto': true, 'outerFolds': 0, " + FOLDS;

  @ParameterizedTest
  @CsvSource({"1, LINEAR", "2, LINEAR", "3, GAUSSIAN_KERNEL", "4, GAUSSIAN_KERNEL"})
  void theBuiltInCandidatesAndTheirBlend(long seed, String basis) {
    Sample all = Sample.random(seed, 34, 5, 1);
    double[][] known = all.rows(i -> i < KNOWN).x();
    List<Double> widths = basis.equals("LINEAR") ? List.of(0.0) : List.of(0.1, 0.5, 2.0, 8.0);
    double[][] scaled =
        Dense.matrix(34, 5, (i, j) -> all.x()[i][j] / Dense.deviation(Dense.column(known, j)));

    assertAgrees(all, "'basis': {'type': '" + basis + "'}", candidates(all, scaled, widths));
  }

  @ParameterizedTest
  @CsvSource({"1, 0.01", "2, 0.01", "3, 0.03", "4, 0.003", "5, 0.02"})
  void theRangesAndPenaltiesOfAPreprocessedSpectrum(long seed, double noise) {
    Sample all = Sample.spectra(seed, 34, WAVELENGTHS, noise);
    String steps =
        "'preprocessing': [{'type': 'SNV'}, {'type': 'SAVITZKY_GOLAY', 'window': 7, 'degree': 2, 'derivative': 1}]";
    double[][] x =
        PlainPreprocessing.apply(all.spec(steps), all.x(), IntStream.range(0, KNOWN).toArray());
    double[][] differences =
        Dense.matrix(78, 80, (i, j) -> j == i + 1 ? -2 : j == i || j == i + 2 ? 1 : 0);
    List<PlainBlend.Tuned> plain =
        new ArrayList<>(candidates(all, x, List.of(0.0, 0.03, 0.3, 1.5)));
    for (int width : List.of(20, 40)) {
      for (int first = 0; first + width <= 80; first += 20) {
        int from = first;
        plain.addAll(
            candidates(all, Dense.matrix(34, width, (i, j) -> x[i][from + j]), List.of(0.0)));
      }
    }
    for (double lambda : List.of(1e2, 1e4)) {
      double[][] root =
          Dense.inverseFactor(
              Dense.plus(
                  Dense.identity(80),
                  lambda,
                  Dense.times(Dense.transpose(differences), differences)));
      plain.addAll(candidates(all, Dense.times(x, Dense.transpose(root)), List.of(0.0)));
    }

    assertAgrees(all, steps, plain);
  }

  @ParameterizedTest
  @CsvSource({"5, 1", "5, 9", "6, 9", "7, 9"})
  void listedCandidatesAreOrdinaryFitsOnTheSameFolds(long seed, int weight) {
    Sample even = Sample.random(seed, 60, 4, 1);
    Sample sample = weight == 1 ? even : even.withWeights(i -> i % 5 == 0 ? weight : 1);
    List<String> models =
        List.of(
            "'scale': true",
            "'basis': {'type': 'SPLINE', 'size': 8}",
            "'basis': {'type': 'GAUSSIAN_KERNEL'}",
            "'method': 'PCR', 'predictors': ['x0', 'x2', 'x3']");
    List<FitResult> alone = models.stream().map(model -> sample.fit(model + ", " + FOLDS)).toList();
    double[] y = Dense.column(sample.y(), 0);
    double[] weights =
        PlainBlend.weights(
            alone.stream()
                .map(fit -> Dense.elements(Dense.plus(y, -1, heldOut(fit)), sample.copies()))
                .toList());

    FitResult result = sample.fit(AUTO + ", 'candidates': [{" + String.join("}, {", models) + "}]");

    assertThat(each(result, Candidate::getRmse))
        .containsExactly(
            Dense.vector(4, i -> alone.get(i).getSelected().getRmse().get(0)), within(1e-9));
    assertThat(each(result, Candidate::getWeights)).containsExactly(weights, within(1e-12));
    assertThat(Dense.column(sample.predictions(result), 0))
        .containsExactly(
            mix(
                weights,
                alone.stream().map(fit -> Dense.column(sample.predictions(fit), 0)).toList()),
            within(1e-8));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anOuterFoldIsPredictedByTheWholeFitOfTheOtherRows(boolean spectra) {
    Sample sample = spectra ? Sample.spectra(6, 30, 200, 1e-3) : Sample.additive(6, 30, 3);
    Sample others = sample.rows(i -> i % 3 != 1);

    double[] heldOut = heldOut(sample.fit("'auto': true, 'outerFolds': 3, " + FOLDS));

    assertThat(Dense.vector(10, i -> heldOut[3 * i + 1]))
        .containsExactly(
            Dense.column(sample.rows(i -> i % 3 == 1).predictions(others.fit(AUTO)), 0),
            within(1e-7));
  }

  @Test
  void theAssessmentCountsEachRowAsOftenAsItWeighs() {
    Sample sample = Sample.random(7, 30, 4, 2).withWeights(i -> 1 + i * i % 7);
    int[] copies = sample.copies();

    FitResult result = sample.fit("'auto': true, 'outerFolds': 3, " + FOLDS);

    double[] foldScores = new double[3];
    for (int r = 0; r < 2; r++) {
      double[] y = Dense.column(sample.y(), r);
      double[] errors =
          Dense.plus(Doubles.array(result.getDiagnostics().getHeldOut().get(r)), -1, y);
      double[] errorsOfTheMean =
          Dense.vector(
              30,
              i ->
                  y[i]
                      - Dense.mean(
                          Dense.elements(
                              y, Arrays.stream(copies).filter(row -> row % 3 != i % 3).toArray())));
      double variance = Math.pow(Dense.deviation(Dense.elements(y, copies)), 2);
      double mse = meanSquare(errors, copies);
      assertThat(result.getValidation().getMse().get(0).get(0).get(r)).isCloseTo(mse, within(1e-9));
      assertThat(result.getValidation().getBaselineMse().get(r))
          .isCloseTo(meanSquare(errorsOfTheMean, copies), within(1e-9));
      assertThat(result.getSelected().getRmse().get(r)).isCloseTo(Math.sqrt(mse), within(1e-9));
      assertThat(result.getSelected().getQ2().get(r))
          .isCloseTo(1 - mse * copies.length / (variance * (copies.length - 1)), within(1e-9));
      assertThat(result.getSelected().getBias().get(r))
          .as("predicted less observed")
          .isCloseTo(Dense.mean(Dense.elements(errors, copies)), within(1e-9));
      foldScores =
          Dense.plus(
              foldScores,
              0.5 / variance,
              Dense.vector(
                  3,
                  fold ->
                      meanSquare(
                          errors, Arrays.stream(copies).filter(row -> row % 3 == fold).toArray())));
    }
    assertThat(result.getValidation().getScoreStandardError().get(0).get(0))
        .isCloseTo(Dense.deviation(foldScores) / Math.sqrt(3), within(1e-9));
  }

  private static double meanSquare(double[] values, int[] rows) {
    return Dense.mean(Dense.vector(rows.length, i -> values[rows[i]] * values[rows[i]]));
  }

  private static double[] heldOut(FitResult result) {
    return Doubles.array(result.getDiagnostics().getHeldOut().get(0));
  }

  private static double[] each(FitResult result, Function<Candidate, List<Double>> field) {
    return result.getAssessment().getCandidates().stream()
        .mapToDouble(candidate -> field.apply(candidate).get(0))
        .toArray();
  }

  private static List<PlainBlend.Tuned> candidates(Sample all, double[][] x, List<Double> widths) {
    return new PlainBlend(
            Arrays.copyOf(x, KNOWN),
            Arrays.copyOf(Dense.column(all.y(), 0), KNOWN),
            4,
            widths,
            /* stopsEarly= */ all.x()[0].length == WAVELENGTHS)
        .candidates(Arrays.copyOfRange(x, KNOWN, x.length));
  }

  private static void assertAgrees(Sample all, String fields, List<PlainBlend.Tuned> plain) {
    double[] weights = PlainBlend.weights(plain.stream().map(PlainBlend.Tuned::residuals).toList());

    FitResult result = all.rows(i -> i < KNOWN).fit(AUTO + ", " + fields);

    assertThat(each(result, Candidate::getRmse))
        .containsExactly(
            Dense.vector(plain.size(), i -> Math.sqrt(plain.get(i).squares() / KNOWN)),
            within(1e-7));
    assertThat(each(result, Candidate::getWeights)).containsExactly(weights, within(1e-12));
    assertThat(Dense.column(all.rows(i -> i >= KNOWN).predictions(result), 0))
        .containsExactly(
            mix(weights, plain.stream().map(PlainBlend.Tuned::predictions).toList()), within(1e-6));
  }
}
