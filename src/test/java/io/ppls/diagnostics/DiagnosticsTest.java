package io.ppls.diagnostics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.ppls.avro.Diagnostics;
import io.ppls.avro.FitResult;
import io.ppls.avro.Projection;
import io.ppls.plain.Dense;
import io.ppls.prediction.Predictor;
import io.ppls.prediction.RowCheck;
import io.ppls.spec.Doubles;
import io.ppls.testing.Agreement;
import io.ppls.testing.Models;
import io.ppls.testing.Sample;
import io.ppls.wire.Codec;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Figures from R's pls 2.8-1 on the gasoline data, and from SciPy 1.17's savgol_filter. */
class DiagnosticsTest {
  private static final String THREE = "'maxComponents': 3, 'validation': {'scheme': 'NONE'}";

  private final Sample gasoline = gasoline();

  DiagnosticsTest() throws IOException {}

  /** plsr(octane ~ NIR, 3, method = "oscorespls"); VIP, T2 and Q follow from its output. */
  @Test
  void plsComponentsAgreeWithR() {
    for (FitResult result : Agreement.everyRoute(gasoline, THREE)) {
      Diagnostics found = result.getDiagnostics();
      Projection projection = result.getModel().getProjection();
      assertClose(
          Doubles.array(found.getExplainedX()), 0.70965643801, 0.07594395561, 0.075871843147);
      assertClose(
          firsts(found.getExplainedY()),
          0.31903929141,
          0.94662358774 - 0.31903929141,
          0.97706221389 - 0.94662358774);
      assertClose(firsts(found.getScores()), -0.057240287402, -0.090090305219, -0.016732213505);
      assertClose(
          firsts(projection.getLoadings()), -0.011918233209, 0.0076213014916, 0.019273044413);
      assertClose(
          new double[] {found.getVip().get(0), found.getVip().get(154)},
          0.26824948647,
          3.3214036891);
      assertClose(
          new double[] {found.getT2().get(0), found.getQ().get(0)}, 1.9986434337, 0.012878056504);
    }
  }

  /**
   * With scale = TRUE, R gives loadings on the scaled columns, and jackknifes each fold's
   * coefficients in that fold's own scaled units. Its figures are converted here as docs/methods.md
   * says.
   */
  @Test
  void withScalingOnlyTheUnitsDifferFromR() {
    FitResult three = gasoline.fit(THREE + ", 'scale': true");
    Projection projection = three.getModel().getProjection();
    assertClose(
        firsts(three.getDiagnostics().getScores()),
        -12.784184676733,
        0.098201421619,
        -11.233196264864);
    assertClose(
        Dense.times(1 / projection.getScales().get(0), firsts(projection.getLoadings())),
        -0.05782439495,
        0.07141309614,
        -0.02700063200);

    FitResult jackknifed =
        gasoline.fit("'scale': true, 'maxComponents': 3, 'jackknife': true, " + Agreement.folds(5));
    List<Double> errors = jackknifed.getModel().getStandardErrors().get(0);
    assertClose(
        new double[] {errors.get(0), errors.get(154), errors.get(400)},
        0.39444621158,
        0.38252957993,
        0.12095822722);
  }

  /** plsr(octane ~ NIR, 3, method = "simpls"), whose scores have length 1. */
  @Test
  void simplsScoresAreRsTimesTheirLength() {
    double[][] scores =
        Doubles.arrays(gasoline.fit(THREE + ", 'method': 'SIMPLS'").getDiagnostics().getScores());
    assertClose(
        Dense.vector(3, a -> scores[a][0] / Math.sqrt(Dense.dot(scores[a], scores[a]))),
        -0.040129417257,
        -0.176384941473,
        -0.033960193288);
  }

  /** pcr(octane ~ NIR, 3). A principal component's sign is arbitrary. */
  @Test
  void principalComponentsAgreeWithR() {
    for (FitResult result : Agreement.everyRoute(gasoline, THREE + ", 'method': 'PCR'")) {
      assertClose(
          Doubles.array(result.getDiagnostics().getExplainedX()),
          0.72565137789,
          0.11338019084,
          0.06954256923);
      assertClose(
          Arrays.stream(firsts(result.getModel().getProjection().getLoadings()))
              .map(Math::abs)
              .toArray(),
          0.010760397017,
          0.022402389955,
          0.033497092822);
    }
  }

  /** predict(msc(NIR[1:50, ]), NIR[51, ]). */
  @Test
  void scatterCorrectionAgreesWithR() {
    Sample first = new Sample(Arrays.copyOf(gasoline.x(), 50), Arrays.copyOf(gasoline.y(), 50));
    double[] row = gasoline.x()[50].clone();

    Models.predictor(first.fit(THREE + ", 'preprocessing': [{'type': 'MSC'}]"))
        .calibration()
        .preprocessing()
        .orElseThrow()
        .apply(row);
    assertClose(
        new double[] {row[0], row[199], row[400]}, -0.049920447305, -0.04402825261, 1.1848405256);
  }

  @ParameterizedTest
  @CsvSource({
    "5, 2, 0, 1.6571428571 3.1714285714 3.5428571429 2.8571428571 0.6571428571 0.1714285714 1.0000000000 4.7285714286 7.9714285714 7.1857142857 3.3285714286",
    "7, 3, 1, 3.1706349206 0.8253968254 -0.6865079365 -1.3650793651 -1.6984126984 0.1825396825 2.5674603175 3.6607142857 1.9166666667 -2.0773809524 -8.3214285714",
    "9, 4, 2, -2.6670551671 -1.8403263403 -1.0275835276 -0.2288267288 0.5559440559 2.6113053613 1.6389860140 0.0943084693 -2.4538655789 -6.0055361305 -10.5607031857"
  })
  void savitzkyGolayAgreesWithSciPy(int window, int degree, int derivative, String expected) {
    double[] row = {2, 2, 5, 2, 1, 0, 1, 4, 9, 7.5, 3};
    String step =
        String.format(
            "{'type': 'SAVITZKY_GOLAY', 'window': %d, 'degree': %d, 'derivative': %d}",
            window, degree, derivative);
    Models.predictor(Sample.random(1, 9, 11, 1).fit(THREE + ", 'preprocessing': [" + step + "]"))
        .calibration()
        .preprocessing()
        .orElseThrow()
        .apply(row);
    assertClose(row, Arrays.stream(expected.split(" ")).mapToDouble(Double::parseDouble).toArray());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "'scale': true",
        "'basis': {'type': 'SPLINE', 'size': 6}",
        "'basis': {'type': 'POLYNOMIAL_KERNEL'}, 'scale': true"
      })
  void aStoredModelPlacesItsTrainingRowsAgainAndFlagsAStranger(String fields) {
    Sample sample = Sample.random(1, 80, 12, 1);
    FitResult result = sample.fit(fields + ", 'maxComponents': 3");
    Predictor predictor = Models.predictor(Codec.results().decode(Codec.results().encode(result)));
    double[] t2 =
        Arrays.stream(sample.x()).mapToDouble(row -> predictor.check(row).t2().value()).toArray();

    assertClose(t2, Doubles.array(result.getDiagnostics().getT2()));
    assertThat(Arrays.stream(t2).sum())
        .isCloseTo(79.0 * result.getSelected().getComponents(), within(1e-6));
    RowCheck stranger = predictor.check(Dense.vector(12, j -> j == 4 ? 500 : sample.x()[0][j]));
    assertThat(stranger.outsideRange()).containsExactly("x4");
    assertThat(stranger.novelty() > 1)
        .as("clamped splines hide the distance")
        .isEqualTo(!fields.contains("SPLINE"));
  }

  @Test
  void fittedFunctionsAddUpToThePrediction() {
    Sample sample = Sample.additive(1, 200, 3);
    FitResult result = sample.fit("'basis': {'type': 'SPLINE'}");
    Predictor predictor = Models.predictor(result);
    double[] row = sample.x()[7];
    double terms =
        IntStream.range(0, 3)
            .mapToDouble(
                j ->
                    predictor
                        .calibration()
                        .model()
                        .single()
                        .orElseThrow()
                        .curve(j, 0, new double[] {row[j]})[0])
            .sum();

    assertThat(result.getModel().getIntercepts().get(0) + terms)
        .isCloseTo(predictor.predict(row)[0], within(1e-12));
  }

  @Test
  void aTallJobsResultFitsAMegabyteAndItsSampleLinesUp() {
    Sample sample = Sample.random(1, 50_000, 25, 2);
    FitResult result = sample.fit("");
    int row = result.getDiagnostics().getRows().get(1000) - 1;

    assertThat(Codec.results().encode(result).length).isLessThan(500_000);
    assertThat(result.getDiagnostics().getObserved().get(1).get(1000))
        .isEqualTo(sample.y()[row][1]);
    assertThat(result.getDiagnostics().getHeldOut().get(1).get(1000))
        .isCloseTo(Models.predictor(result).predict(sample.x()[row])[1], within(0.3));
  }

  private static Sample gasoline() throws IOException {
    double[][] rows =
        Files.readAllLines(Path.of("examples/gasoline.csv")).stream()
            .skip(1)
            .map(line -> Arrays.stream(line.split(",")).mapToDouble(Double::parseDouble).toArray())
            .toArray(double[][]::new);
    return new Sample(
        Dense.matrix(60, 401, (i, j) -> rows[i][j]), Dense.matrix(60, 1, (i, r) -> rows[i][401]));
  }

  private static double[] firsts(List<List<Double>> lists) {
    return lists.stream().mapToDouble(list -> list.get(0)).toArray();
  }

  private static void assertClose(double[] actual, double... expected) {
    assertThat(actual).containsExactly(expected, within(1e-8));
  }
}
