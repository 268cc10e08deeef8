package io.ppls.data;

import static org.assertj.core.api.Assertions.assertThat;

import io.ppls.linalg.Vectors;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AxisFinderTest {
  private static final int ROWS = 60;

  /** Columns that follow each other closely along a curve, under some noise. */
  private static List<Series> stretches(
      String format, int first, int step, int count, double noise) {
    Random random = new Random(1);
    double[][] rows = new double[ROWS][];
    for (int row = 0; row < ROWS; row++) {
      double height = 0.2 + 0.4 * random.nextDouble();
      rows[row] =
          Vectors.of(
              count, j -> height * Math.sin(3.0 * j / count) + noise * random.nextGaussian());
    }
    List<String> names =
        IntStream.range(0, count).mapToObj(j -> format.formatted(first + j * step)).toList();
    return AxisFinder.stretches(
        new Predictors(rows, IntStream.range(0, names.size()).toArray(), names), ROWS);
  }

  @ParameterizedTest
  @CsvSource({
    "TT%d,101,1,10", "TI-%d.PV,1010,10,12", "T%d,1,1,12", "21TI%d,4001,2,10", "XMEAS(%d),1,1,41",
    "sensor_%d,1,1,21", "sensor%d,100,10,10", "AT%d,200,10,10", "ZT_%d,310,10,9", "TT_1.%d,1,1,9",
    "KX%d,501,1,12", "nir_lag%d,1,1,100"
  })
  void tagsAreNoSpectrumHoweverSmooth(String format, int first, int step, int count) {
    assertThat(stretches(format, first, step, count, 0.002)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "%d,1100,2,24",
    "%d,400,1,24",
    "nm%d,400,1,24",
    "X%d,900,5,20",
    "%d,4000,-4,250",
    "V%d,1,1,200",
    "band%d,1,1,30",
    "T%d,400,10,30",
    "Int_%d,200,40,40",
    "value at %d,400,10,30"
  })
  void spectraAreSpectraHoweverNoisy(String format, int first, int step, int count) {
    for (double noise : new double[] {0.002, 0.25}) {
      assertThat(stretches(format, first, step, count, noise))
          .extracting(Series::size)
          .containsExactly(count);
    }
  }

  @Test
  void theNamesAloneProveASpectrumThatIsLostInNoise() {
    assertThat(stretches("%d.25", 1100, 2, 24, 100)).extracting(Series::size).containsExactly(24);
    assertThat(stretches("nm%d", 1100, 2, 24, 100)).extracting(Series::size).containsExactly(24);
    assertThat(stretches("%d", 1100, 2, 100, 100)).extracting(Series::size).containsExactly(100);
  }

  @Test
  void unrelatedNumberedColumnsAreNoSpectrum() {
    assertThat(stretches("x%d", 1, 1, 20, 100)).isEmpty();
    assertThat(stretches("x%d", 1, 1, 200, 100)).isEmpty();
  }
}
