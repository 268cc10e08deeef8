package io.ppls.data;

import static org.assertj.core.api.Assertions.assertThat;

import io.ppls.avro.FitResult;
import io.ppls.spec.Doubles;
import io.ppls.testing.Agreement;
import io.ppls.testing.Sample;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FoldsTest {
  @Test
  void contiguousAndInterleavedFolds() {
    assertThat(assignment(Folds.contiguous(8, 3))).containsExactly(0, 0, 0, 1, 1, 1, 2, 2);
    assertThat(assignment(Folds.interleaved(8, 3))).containsExactly(0, 1, 2, 0, 1, 2, 0, 1);
  }

  /** The same job must get the same folds in every release. */
  @Test
  void randomFoldsAreFixedByTheirSeed() {
    assertThat(assignment(Folds.random(10, 3, 1, 1))).containsExactly(0, 2, 0, 2, 2, 1, 1, 1, 0, 0);
    assertThat(assignment(Folds.random(10, 3, 1, 2)))
        .isNotEqualTo(assignment(Folds.random(10, 3, 1, 1)));
  }

  @Test
  void eachRepeatHoldsEveryRowOutOnceInBalancedFolds() {
    List<Fold> folds = Folds.random(23, 5, 2, 1).withRefit();
    for (List<Fold> repeat : List.of(folds.subList(0, 5), folds.subList(5, 10))) {
      assertThat(
              repeat.stream()
                  .flatMapToInt(fold -> Arrays.stream(fold.heldOut()))
                  .sorted()
                  .toArray())
          .isEqualTo(IntStream.range(0, 23).toArray());
      assertThat(repeat).allSatisfy(fold -> assertThat(fold.heldOut().length).isBetween(4, 5));
    }
    assertThat(folds.get(0).assignment()).isNotEqualTo(folds.get(5).assignment());
  }

  @Test
  void groupsStayWholeAndNoFoldIsEmpty() {
    int[] groups = IntStream.range(0, 60).map(row -> row < 30 ? 0 : row % 6).toArray();
    Folds folds = Folds.grouped(groups, 6, 4, 1, 1);
    int[] foldOfRow = assignment(folds);

    assertThat(
            IntStream.range(0, 60).mapToObj(row -> groups[row] + ":" + foldOfRow[row]).distinct())
        .hasSize(6);
    assertThat(folds.firstRepeat())
        .hasSize(4)
        .allSatisfy(fold -> assertThat(fold.heldOut()).isNotEmpty());
  }

  @Test
  void aFoldColumnTakesAnyValuesAndIsNoPredictor() {
    Sample sample = Sample.random(1, 30, 4, 1);
    double[] names = {2.5, -1, 1e9};
    FitResult result =
        sample
            .withX(5, (i, j) -> j == 4 ? names[i % 3] : sample.x()[i][j])
            .fit("'validation': {'scheme': 'COLUMN', 'column': 'x4'}");

    assertThat(result.getModel().getPredictors()).containsExactly("x0", "x1", "x2", "x3");
    Agreement.assertRelative(
        "scores",
        Doubles.arrays(result.getValidation().getScore()),
        Doubles.arrays(sample.fit(Agreement.folds(3)).getValidation().getScore()));
  }

  private static int[] assignment(Folds folds) {
    return folds.firstRepeat().get(0).assignment();
  }
}
