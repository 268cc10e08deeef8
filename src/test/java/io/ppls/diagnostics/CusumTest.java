package io.ppls.diagnostics;

import static org.assertj.core.api.Assertions.assertThat;

import io.ppls.plain.Dense;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CusumTest {
  /** The threshold is ln 2000 = 7.6. An error of 2 adds 1.5, or 1.25 beside an own bias of 0.25. */
  @Test
  void aStepIsSignalledWhenItsEvidenceReachesTheThreshold() {
    for (int sign : new int[] {1, -1}) {
      double[] errors = Dense.vector(100, i -> i < 40 ? 0 : 2.0 * sign);
      assertThat(Cusum.ofErrors(errors, 0, 100)).contains(new Cusum.Change(40, 45));
      assertThat(Cusum.ofErrors(errors, 0.25, 100)).contains(new Cusum.Change(40, 46));
    }
  }

  /** Each value beyond its limit adds ln 4 = 1.39. */
  @Test
  void soAreAWiderScatterAndARunOfNovelRows() {
    assertThat(Cusum.ofErrors(Dense.vector(100, i -> i < 40 ? 0 : i % 2 * 5 - 2.5), 0, 100))
        .contains(new Cusum.Change(40, 45));
    assertThat(Cusum.ofExcesses(Dense.vector(100, i -> i < 40 ? 0.9 : 1.1), 100))
        .contains(new Cusum.Change(40, 45));
  }

  @Test
  void aWildValueIsNoDrift() {
    assertThat(Cusum.ofErrors(Dense.vector(100, i -> i == 40 ? 1e6 : 0), 0, 100)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {20, 100, 1000})
  void falseAlarmsAreRareInASeriesOfAnyLength(int length) {
    Random random = new Random(1);
    long alarms =
        Stream.generate(() -> Dense.vector(length, i -> random.nextGaussian()))
            .limit(1000)
            .filter(errors -> Cusum.ofErrors(errors, 0, length).isPresent())
            .count();
    assertThat(alarms).isLessThan(50);
  }
}
