package io.ppls.diagnostics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.ppls.data.Replicates;
import io.ppls.data.Weights;
import io.ppls.testing.EqualModels;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class PairedTestTest {
  @ParameterizedTest
  @EnumSource(EqualModels.class)
  void equalModelsAreRejectedAtMostOneTimeInTwenty(EqualModels models) {
    assertThat(models.rejections(10, 1, 1, 2000)).isLessThan(0.05);
    assertThat(models.rejections(50, 1, 1, 2000)).isLessThan(0.05);
    assertThat(models.rejections(12, 5, 1, 2000)).as("five scans of each").isLessThan(0.05);
    assertThat(models.rejections(50, 1, 2, 200)).as("twice the errors").isGreaterThan(0.8);
  }

  /**
   * The values are from SciPy: the t test decides the first, and Pitman and Morgan's the second.
   */
  @Test
  void theLargerOfTwoPValuesIsDoubled() {
    Replicates rows = new Replicates(6, new int[0], Weights.equal(6));
    double[] other = {0.5, -0.2, 0.1, 0.4, -0.3, 0.2};
    assertThat(PairedTest.p(new double[] {3, -1, 0.5, 2, -1, 1}, other, rows))
        .isCloseTo(0.214409128185, within(1e-9));
    assertThat(PairedTest.p(new double[] {1, 1, 1, 1, 1, 1}, other, rows))
        .isCloseTo(0.035952978978, within(1e-9));
    assertThat(PairedTest.p(other, other, rows)).isEqualTo(1);
  }
}
