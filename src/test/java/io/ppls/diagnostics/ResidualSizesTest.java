package io.ppls.diagnostics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.ppls.data.Samples;
import io.ppls.data.Weights;
import io.ppls.plain.Dense;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The sizes of errors agree with their definition, worked out plainly. */
class ResidualSizesTest {
  @ParameterizedTest
  @ValueSource(ints = {12, 40, 400})
  void anErrorIsMeasuredAgainstAllRowsOrItsNeighbours(int rows) {
    Random random = new Random(rows);
    double[] predicted = Dense.vector(rows, i -> i);
    double[] errors =
        Dense.vector(
            rows,
            i ->
                Math.abs(random.nextGaussian())
                    * (i % 11 == 3 ? 30 : 1)
                    * (i > 0.8 * rows ? 5 : 1));
    double[] observed = Dense.plus(predicted, 1, errors);
    ResidualSizes sizes =
        new ResidualSizes(
            observed,
            predicted,
            Weights.equal(rows),
            Samples.of(new int[0], new double[][] {observed}));

    double overall =
        quantile(errors, 0.75) / NormalDistribution.of(0, 1).inverseCumulativeProbability(0.875);
    for (int i = 0; i < rows; i++) {
      int row = i;
      double[] near =
          IntStream.range(0, rows)
              .filter(other -> other != row)
              .boxed()
              .sorted(Comparator.comparingDouble(other -> Math.abs(other - row - 0.1)))
              .limit(Math.max(11, rows / 16))
              .mapToDouble(other -> errors[other])
              .toArray();
      double local =
          quantile(near, 0.5) / NormalDistribution.of(0, 1).inverseCumulativeProbability(0.75);
      double expected = errors[i] / (errors[i] > 2 * overall ? Math.max(overall, local) : overall);
      assertThat(sizes.of(i)).isCloseTo(expected, withinPercentage(0.01));
    }
  }

  private static double quantile(double[] values, double share) {
    double[] sorted = Arrays.stream(values).sorted().toArray();
    double at = share * (sorted.length - 1);
    return sorted[(int) at] * (1 - at % 1) + sorted[(int) Math.ceil(at)] * (at % 1);
  }

  @Test
  void everyScanOfAWrongSampleHasItsSize() {
    double[] observed = Dense.vector(90, i -> Math.floorDiv(i, 3));
    double[] predicted =
        Dense.vector(90, i -> observed[i] + (i == 30 || i == 31 ? 2 : i % 2 == 0 ? 0.1 : -0.1));
    int[] groups = IntStream.range(0, 90).map(i -> i / 3).toArray();
    assertThat(
            new Contradictions(
                    new double[][] {observed},
                    new double[][] {predicted},
                    Weights.equal(90),
                    groups)
                .suspects())
        .containsExactly(30, 31, 32);
  }

  /** The values are Student's quantiles at 0.01 / n, with n / 2 degrees of freedom, from SciPy. */
  @ParameterizedTest
  @CsvSource({"20, 4.587", "100, 4.014", "2000, 4.440"})
  void theLimitAllowsForFewRowsAndForMany(int rows, double limit) {
    double[][] observed = Dense.matrix(1, rows, (r, i) -> i);
    assertThat(new Contradictions(observed, observed, Weights.equal(rows), new int[0]).limit())
        .isCloseTo(limit, within(1e-3));
  }

  @Test
  void aRowsGravityWeighsItsErrorAgainstTheLimitAndTheResponse() {
    double[] observed = Dense.vector(101, i -> i);
    double[] predicted = Dense.vector(101, i -> i == 50 ? 62 : i == 100 ? 150 : i + 1);
    Contradictions found =
        new Contradictions(
            new double[][] {observed}, new double[][] {predicted}, Weights.equal(101), new int[0]);
    assertThat(found.gravity(50))
        .isCloseTo(Math.sqrt(12 * 0.6745 / found.limit() * 12 / (80 / 2.5631)), within(1e-9));
    assertThat(found.gravity(100))
        .isCloseTo(Math.sqrt(50 * 0.6745 / found.limit() * 50 / 100), within(1e-9));
  }
}
