package io.ppls.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

class VectorsTest {
  @Test
  void orderStatisticsAreThoseOfTheSortedValues() {
    Random random = new Random(1);
    for (int length = 1; length < 80; length++) {
      double[] x = random.ints(length, -20, 20).asDoubleStream().toArray();
      double[] sorted = Arrays.stream(x).sorted().toArray();
      int position = random.nextInt(length);

      assertThat(Vectors.ranked(x.clone(), position)).isEqualTo(sorted[position]);
      assertThat(Vectors.median(x.clone())).isEqualTo(sorted[(length - 1) / 2]);
      assertThat(Vectors.quantile(x, 0.5))
          .isCloseTo((sorted[(length - 1) / 2] + sorted[length / 2]) / 2, within(1e-12));
      assertThat(Vectors.quantile(x, 1)).isEqualTo(sorted[length - 1]);
    }
    assertThat(Vectors.quantile(new double[] {40, 10, 20}, 0.6)).isCloseTo(24, within(1e-12));
  }
}
