package io.ppls.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.ppls.plain.Dense;
import io.ppls.pool.Compute;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DominantEigenvectorTest {
  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3})
  void byProductsItHasLengthOneAndItsLargestEntryIsPositive(int largest) {
    double[] vector =
        Dense.vector(4, i -> i == largest ? 5 / 6.0 : i == (largest + 1) % 4 ? -0.5 : -1 / 6.0);
    double[][] matrix = Dense.plus(Dense.identity(4), 9, Dense.outer(vector, vector));

    assertThat(DominantEigenvector.of(x -> Dense.times(matrix, x), 4, Compute.onCallingThread()))
        .containsExactly(vector, within(1e-12));
  }

  @Test
  void bySquaringItIsFoundBesideRowsOfZeros() {
    double[] found = DominantEigenvector.of(new double[][] {{0, 0, 0}, {0, 9, 12}, {0, 12, 16}});

    assertThat(Dense.times(1 / Math.sqrt(Dense.dot(found, found)), found))
        .containsExactly(new double[] {0, 0.6, 0.8}, within(1e-12));
  }
}
