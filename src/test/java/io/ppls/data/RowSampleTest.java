package io.ppls.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.ppls.linalg.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RowSampleTest {
  @Test
  void aSmallTableIsTakenWhole() {
    Dataset data = data(Weights.equal(30), new int[0]);
    RowSample sample = RowSample.draw(data, Folds.none(30), 30);
    assertThat(sample.rows()).isEqualTo(data.allRows());
    assertThat(sample.slotOf(17)).isEqualTo(17);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3, 4, 5, 10})
  void rowsThatTakeTurnsAllGetTheirShare(int period) {
    int[] rows = RowSample.among(2000 * period, 2000);
    assertThat(rows).hasSize(2000).isSorted().doesNotHaveDuplicates();
    double share = 1.0 / period;
    for (int turn = 0; turn < period; turn++) {
      int own = turn;
      assertThat((double) Arrays.stream(rows).filter(row -> row % period == own).count())
          .isCloseTo(2000 * share, within(4 * Math.sqrt(2000 * share * (1 - share))));
    }
  }

  @Test
  void everyFoldAndGroupGetsItsShareToWithinTwoRows() {
    Random random = new Random(3);
    int[] groups = random.ints(5000, 0, 40).toArray();
    Folds folds = Folds.grouped(groups, 40, 5, 1, 1);
    RowSample sample = RowSample.draw(data(Weights.equal(5000), groups), folds, 500);
    assertThat(sample.weights().isUniform()).isTrue();
    for (int[] keys : List.of(groups, folds.foldOfEachRow())) {
      Arrays.stream(keys)
          .distinct()
          .forEach(
              key ->
                  assertThat(
                          (double)
                              Arrays.stream(sample.rows()).filter(row -> keys[row] == key).count())
                      .isCloseTo(
                          Arrays.stream(keys).filter(other -> other == key).count() / 10.0,
                          within(2.0)));
    }
  }

  @Test
  void aTinyFoldIsSampledButWeighsNoMore() {
    int[] foldOfRow = IntStream.range(0, 10_000).map(row -> row % 1000 == 7 ? 1 : 0).toArray();
    RowSample sample =
        RowSample.draw(data(Weights.equal(10_000), new int[0]), Folds.given(foldOfRow, 2), 100);
    double[] inTiny = Vectors.of(100, slot -> foldOfRow[sample.rows()[slot]]);
    assertThat(Vectors.sum(inTiny)).isBetween(3.0, 4.0);
    assertThat(sample.weights().mean(inTiny)).isCloseTo(0.001, within(0.0003));
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void heavyRowsAreSureToBeDrawnAndTheSampleWeighsAsTheTableDoes(long seed) {
    Random random = new Random(seed);
    double[] given =
        Vectors.of(6000, row -> row % 100 == 99 ? 500 : Math.exp(random.nextGaussian()));
    double[] values = Vectors.of(6000, row -> Math.log(given[row]));
    Weights weights = Weights.given(given);
    RowSample sample = RowSample.draw(data(weights, new int[0]), Folds.none(6000), 600);
    assertThat(sample.rows())
        .hasSize(600)
        .doesNotHaveDuplicates()
        .contains(IntStream.range(0, 60).map(i -> 100 * i + 99).toArray());
    assertThat(sample.weights().mean(Vectors.pick(values, sample.rows())))
        .isCloseTo(weights.mean(values), within(0.04));
    assertThat(IntStream.range(0, 6000).filter(row -> sample.slotOf(row) >= 0).toArray())
        .isEqualTo(sample.rows());
  }

  private static Dataset data(Weights weights, int[] groups) {
    int rows = weights.values().length;
    return new Dataset(
        new Predictors(new double[rows][1], new int[1], List.of("x")),
        List.of(),
        new Responses(List.of("y"), new double[1][rows]),
        weights,
        groups,
        IntStream.rangeClosed(1, rows).toArray());
  }
}
