package io.ppls.diagnostics;

import static org.assertj.core.api.Assertions.assertThat;

import io.ppls.PplsModel;
import io.ppls.avro.FitResult;
import io.ppls.plain.Dense;
import io.ppls.table.Table;
import io.ppls.testing.Sample;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tables whose rows take turns, as those of several production lines do. */
class RowOrderTest {
  @ParameterizedTest
  @ValueSource(strings = {"'scale': true", "'auto': true, 'linearOnly': true, 'outerFolds': 2"})
  void intervalsHoldForTwoLinesWithDifferentNoise(String fields) {
    PplsModel model = new PplsModel(twoLines(1).fit(fields));
    Table fresh = twoLines(2).table();
    assertThat(
            model
                .evaluate(new PplsModel.Samples(fresh.columns(), fresh.rows()))
                .get(0)
                .getCoverage())
        .isBetween(0.87, 0.93);
  }

  @Test
  void candidatesAreScreenedOnEveryFoldOfAColumnThatCycles() {
    Sample lines = Sample.additive(1, 3000, 3);
    FitResult result =
        lines
            .withX((i, j) -> j == 0 ? i % 3 : lines.x()[i][j])
            .fit(
                "'auto': true, 'linearOnly': true, 'validation': {'scheme': 'COLUMN', 'column': 'x0'}");
    assertThat(result.getAssessment().getLeftOut().get(0))
        .contains("screened on 2,000 of the 3,000");
    assertThat(result.getAssessment().getOuterFolds()).isEqualTo(3);
  }

  private static Sample twoLines(long seed) {
    Random random = new Random(seed);
    double[][] x = Dense.matrix(4000, 3, (i, j) -> random.nextGaussian());
    return new Sample(
        x,
        Dense.matrix(
            4000,
            1,
            (i, r) -> x[i][0] - 2 * x[i][1] + (i % 2 == 0 ? 0.2 : 2) * random.nextGaussian()));
  }
}
