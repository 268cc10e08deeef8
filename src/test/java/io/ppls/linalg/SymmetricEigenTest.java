package io.ppls.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SymmetricEigenTest {
  @ParameterizedTest
  @ValueSource(doubles = {1e-30, 1, 1e30})
  void theValuesKeepTheUnitOfTheMatrix(double unit) {
    SymmetricEigen eigen = SymmetricEigen.of(new double[][] {{unit, 2 * unit}, {2 * unit, unit}});

    assertThat(eigen.values())
        .containsExactly(new double[] {3 * unit, -unit}, within(1e-12 * unit));
    assertThat(eigen.values()[eigen.values().length - 1]).isCloseTo(-unit, within(1e-12 * unit));
  }
}
