package io.ppls.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.ppls.avro.FitResult;
import io.ppls.plain.Dense;
import io.ppls.plain.PlainKennardStone;
import io.ppls.testing.Sample;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class KennardStoneTest {
  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void eachPickIsTheFarthestFromThoseBefore(long seed) {
    double[][] rows = Sample.random(seed, 30, 4, 1).x();

    for (int count = 2; count < 30; count++) {
      assertThat(KennardStone.pick(rows, count).stream())
          .containsExactlyInAnyOrderElementsOf(PlainKennardStone.picks(rows, count));
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void predictorsInDifferentUnitsAreScaledFirst(long seed) {
    Sample base = Sample.random(seed, 40, 4, 1);
    Sample sample = base.withX((i, j) -> base.x()[i][j] * Math.pow(10, j));

    assertThat(trainingRows(sample))
        .containsExactlyInAnyOrderElementsOf(PlainKennardStone.picks(scaled(sample.x()), 20));
  }

  @Test
  void spectraAreComparedAsTheyCame() {
    Sample base = Sample.spectra(1, 40, 200, 1e-3);
    Sample sample = base.withX((i, j) -> base.x()[i][j] * Math.exp(j / 50.0));

    assertThat(trainingRows(sample))
        .containsExactlyInAnyOrderElementsOf(PlainKennardStone.picks(sample.x(), 20));
  }

  @Test
  void aJobTestsOnTheRestAndKeepsGroupsWhole() {
    Sample base = Sample.random(1, 60, 4, 1);
    FitResult result =
        base.withX((i, j) -> j == 3 ? Math.floorDiv(i, 3) : base.x()[i][j])
            .fit(
                "'testRows': {'kennardStone': 0.25}, 'validation': {'scheme': 'GROUPED', 'column': 'x3'}");

    assertThat(result.getTest().get(0).getN()).isEqualTo(15);
    assertThat(result.getDiagnostics().getRows().stream().map(row -> (row - 1) / 3).distinct())
        .hasSize(15);
  }

  @ParameterizedTest
  @CsvSource({"0, share of rows", "1, share of rows", "0.001, 0 of 30 rows", "0.99, 30 of 30 rows"})
  void aShareThatLeavesOneSideEmptyIsRefused(double share, String message) {
    assertThatThrownBy(
            () -> Sample.random(1, 30, 4, 1).plan("'testRows': {'kennardStone': " + share + "}"))
        .hasMessageContaining(message);
  }

  /** The rows, counted from 0, that a job trains on when it keeps back half. */
  private static List<Integer> trainingRows(Sample sample) {
    return sample.fit("'testRows': {'kennardStone': 0.5}").getDiagnostics().getRows().stream()
        .map(row -> row - 1)
        .toList();
  }

  private static double[][] scaled(double[][] x) {
    return Dense.matrix(
        x.length, x[0].length, (i, j) -> x[i][j] / Dense.deviation(Dense.column(x, j)));
  }
}
