package io.ppls.diagnostics;

import static org.assertj.core.api.Assertions.assertThat;

import io.ppls.data.Predictors;
import io.ppls.data.Series;
import io.ppls.linalg.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class MixedUnitsTest {
  private static final int COLUMNS = 50;
  private final Random random = new Random(1);

  /** Absorbances of one band, whose heights are spread over some powers of ten below 1. */
  private double[][] spectra(int count, double decades) {
    double[][] rows = new double[count][];
    for (int row = 0; row < count; row++) {
      double height = Math.pow(10, -decades * random.nextDouble());
      rows[row] =
          Vectors.of(
              COLUMNS,
              j ->
                  height
                      * (0.3
                          + Math.exp(-Math.pow(j - 20, 2) / 99)
                          + 0.002 * random.nextGaussian()));
    }
    return rows;
  }

  private static int[] found(double[][] rows) {
    List<String> names = IntStream.range(0, COLUMNS).mapToObj(j -> "nm" + (900 + 2 * j)).toList();
    return MixedUnits.rows(
        new Predictors(rows, IntStream.range(0, names.size()).toArray(), names),
        rows.length,
        Series.among(names).get(0));
  }

  private static double[][] converted(double[][] rows, DoubleUnaryOperator unit, int... some) {
    for (int row : some) {
      rows[row] = Arrays.stream(rows[row]).map(unit).toArray();
    }
    return rows;
  }

  @Test
  void findsRowsThatAreLargerSmallerOrUpsideDown() {
    List<DoubleUnaryOperator> units =
        List.of(a -> 100 * Math.pow(10, -a), a -> Math.pow(10, -a), a -> 100 * a, a -> a / 1000);
    for (DoubleUnaryOperator unit : units) {
      for (int[] odd : new int[][] {{7}, {0, 1, 2, 5, 8, 11, 14, 17, 20, 29}}) {
        assertThat(found(converted(spectra(30, 0.3), unit, odd))).containsExactly(odd);
      }
    }
  }

  @Test
  void findsPercentTransmittanceAmongAWideRangeOfConcentrations() {
    assertThat(found(converted(spectra(40, 3), a -> 100 * Math.pow(10, -a), 3, 9, 27)))
        .containsExactly(3, 9, 27);
  }

  @Test
  void findsOneRowInATallTableDespiteAMissingValue() {
    double[][] rows = converted(spectra(5000, 0.3), a -> 100 * a, 4321);
    rows[4321][5] = Double.NaN;
    assertThat(found(rows)).containsExactly(4321);
  }

  @Test
  void takesConcentrationsBlanksAndCentredSpectraForOneUnit() {
    assertThat(found(spectra(40, 4))).isEmpty();
    assertThat(found(converted(spectra(40, 0.3), a -> 1e-3 * random.nextGaussian(), 0, 1, 2)))
        .isEmpty();
    double[][] rows = spectra(40, 0.3);
    double[] means =
        Vectors.of(
            COLUMNS, j -> Arrays.stream(rows).mapToDouble(row -> row[j]).average().orElseThrow());
    Arrays.stream(rows).forEach(row -> Vectors.addScaled(-1, means, row));
    assertThat(found(rows)).isEmpty();
  }
}
