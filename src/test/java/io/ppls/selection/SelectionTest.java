package io.ppls.selection;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.ppls.avro.FitResult;
import io.ppls.avro.Selected;
import io.ppls.avro.Warning;
import io.ppls.data.Fold;
import io.ppls.data.Folds;
import io.ppls.plain.Dense;
import io.ppls.plain.PlainFit;
import io.ppls.spec.Doubles;
import io.ppls.testing.Agreement;
import io.ppls.testing.Sample;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Which cell wins, and what the user is told about it. */
class SelectionTest {
  @Test
  void tiesGoToFewerComponentsThenToTheLargerLambda() {
    ErrorGrid grid = grid(new double[][] {{0.5, 0.2, 0.2}, {0.6, 0.2, 0.2}, {0.7, 0.3, 0.2}}, 0);
    assertThat(grid.select(ErrorGrid.Rule.MINIMUM)).isEqualTo(new ErrorGrid.Cell(0, 2));
  }

  @Test
  void oneStandardErrorTakesTheSimplestModelWithinIt() {
    double[][] scores = {{0.5, 0.26, 0.22}, {0.6, 0.21, 0.2}, {0.7, 0.24, 0.23}};
    assertThat(grid(scores, 0.05).select(ErrorGrid.Rule.MINIMUM))
        .isEqualTo(new ErrorGrid.Cell(1, 3));
    assertThat(grid(scores, 0.05).select(ErrorGrid.Rule.ONE_STANDARD_ERROR))
        .isEqualTo(new ErrorGrid.Cell(2, 2));
  }

  @Test
  void summariesOfTheChoiceFollowFromThePlainPredictions() {
    Sample sample = Sample.random(1, 40, 6, 1);
    FitResult result = sample.fit("'selection': 'ONE_STANDARD_ERROR', " + Agreement.folds(4));
    int index = result.getSelected().getComponents() - 1;
    double[] y = Dense.column(sample.y(), 0);
    double[][][] heldOut =
        new PlainFit(result.getProvenance().getSpec(), sample).heldOut(sample.folds(4), 0);
    double[] errors = Dense.plus(Dense.column(heldOut[index], 0), -1, y);
    double variance = Math.pow(Dense.deviation(y), 2);
    double[] foldScores =
        Dense.vector(
            4,
            fold ->
                IntStream.range(0, 10).mapToDouble(i -> Math.pow(errors[4 * i + fold], 2)).sum()
                    / 10
                    / variance);
    double[] baseline =
        Dense.vector(
            40,
            i ->
                y[i]
                    - IntStream.range(0, 40)
                            .filter(k -> k % 4 != i % 4)
                            .mapToDouble(k -> y[k])
                            .sum()
                        / 30);

    assertThat(result.getSelected().getRmse().get(0))
        .isCloseTo(Math.sqrt(Dense.dot(errors, errors) / 40), within(1e-9));
    assertThat(result.getSelected().getBias().get(0)).isCloseTo(Dense.mean(errors), within(1e-9));
    assertThat(result.getSelected().getQ2().get(0))
        .isCloseTo(1 - Dense.dot(errors, errors) / (39 * variance), within(1e-9));
    assertThat(result.getValidation().getScoreStandardError().get(0).get(index))
        .isCloseTo(Dense.deviation(foldScores) / 2, within(1e-9));
    assertThat(result.getValidation().getBaselineMse().get(0))
        .isCloseTo(Dense.dot(baseline, baseline) / 40, within(1e-9));
  }

  @Test
  void repeatsAverageTheirErrors() {
    Sample sample = Sample.random(2, 30, 5, 1);
    FitResult result = sample.fit("'validation': {'folds': 3, 'repeats': 2, 'seed': 9}");
    PlainFit plain = new PlainFit(result.getProvenance().getSpec(), sample);
    List<Fold> folds = Folds.random(30, 3, 2, 9).withRefit();
    double[][] first = plain.mse(folds.get(0).assignment(), 0);
    double[][] second = plain.mse(folds.get(3).assignment(), 0);

    Agreement.assertRelative(
        "mse",
        Doubles.arrays(result.getValidation().getMse().get(0)),
        Dense.matrix(5, 1, (a, r) -> (first[a][r] + second[a][r]) / 2));
  }

  @Test
  void warnsAtTheEdgesOfTheGridButNotAtItsNaturalEnds() {
    Sample spectra = Sample.spectra(1, 60, 50, 2e-3);
    assertThat(
            codes(
                spectra.fit(
                    "'maxComponents': 2, 'penalty': {'type': 'DIFFERENCE', 'lambdas': [1e4, 1e6]}")))
        .containsExactly("COMPONENTS_AT_EDGE", "LAMBDA_AT_EDGE");
    assertThat(codes(Sample.random(1, 200, 2, 1).fit(""))).isEmpty();
    assertThat(codes(Sample.random(1, 200, 2, 1).fit("'maxComponents': 5")))
        .containsExactly("COMPONENTS_CAPPED");
  }

  @Test
  void lambdasThatTieAtFullRankAreNoEdge() {
    FitResult result =
        Sample.random(1, 200, 3, 1)
            .withY((i, r) -> i % 7)
            .withX((i, j) -> j == 0 ? i % 7 + Math.sin(i) : Math.sin(i) + j * Math.cos(i))
            .fit("'penalty': {'type': 'DIFFERENCE', 'lambdas': [0, 1, 10]}");

    assertThat(result.getSelected())
        .extracting(Selected::getLambda, Selected::getComponents)
        .containsExactly(10.0, 3);
    assertThat(codes(result)).doesNotContain("LAMBDA_AT_EDGE");
  }

  @Test
  void withoutFoldsTheComponentsAreThoseThatTheModelHas() {
    Sample two = Sample.random(1, 30, 2, 1);
    FitResult result =
        two.withX(6, (i, j) -> two.x()[i][j % 2]).fit("'validation': {'scheme': 'NONE'}");

    assertThat(result.getSelected().getComponents()).isEqualTo(2);
    assertThat(result.getWarnings())
        .extracting(Warning::getMessage)
        .containsExactly("The model has 2 components, not 6: no direction is left after that.");
    assertThat(codes(two.withX((i, j) -> 1).fit("'validation': {'scheme': 'NONE'}")))
        .containsExactly("MEAN_IS_BEST");
  }

  @Test
  void warnsWhenTheMeanBeatsEveryModel() {
    Sample noise = new Sample(Sample.random(1, 30, 20, 1).x(), Sample.random(2, 30, 20, 1).y());
    assertThat(codes(noise.fit(""))).contains("MEAN_IS_BEST");
  }

  private static List<String> codes(FitResult result) {
    return result.getWarnings().stream().map(Warning::getCode).toList();
  }

  private static ErrorGrid grid(double[][] scores, double standardError) {
    double[] none = {};
    return new ErrorGrid(
        new double[] {100, 1, 10},
        new double[0][][],
        none,
        none,
        scores,
        Dense.matrix(3, 3, (l, a) -> standardError));
  }
}
