package io.ppls.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.ppls.avro.FitResult;
import io.ppls.plain.Dense;
import io.ppls.testing.Agreement;
import io.ppls.testing.Sample;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Least squares with a difference penalty, on spectra that are too long for a dense solve. */
class WideLeastSquaresTest {
  private static final int POINTS = 3000;

  @ParameterizedTest
  @CsvSource({"1, 1e-6", "1, 1", "2, 1e-3", "2, 1e4"})
  void isRidgeRegressionOnTheRunningSums(int order, double lambda) {
    assertThat(relativeError(order, lambda)).isLessThan(Agreement.TOLERANCE);
  }

  /** The limit that docs/methods.md states: the normal equations cannot see so weak a penalty. */
  @Test
  void keepsThreeDigitsWhereThePenaltyIsLostInRounding() {
    assertThat(relativeError(2, 1e-8)).isLessThan(1e-3);
  }

  private static double relativeError(int order, double lambda) {
    Sample all = Sample.spectra(order, 30, POINTS, 2e-3);
    Sample training = all.rows(i -> i < 20);
    Sample fresh = all.rows(i -> i >= 20);

    FitResult result =
        training.fit(
            "'method': 'LEAST_SQUARES', 'validation': {'scheme': 'NONE'}, 'penalty': {'type': 'DIFFERENCE', 'order': %d, 'lambdas': [%s]}"
                .formatted(order, lambda));

    double[] expected = predictions(training, fresh, order, 20 * lambda);
    double[] errors = Dense.plus(Dense.column(fresh.predictions(result), 0), -1, expected);
    return Arrays.stream(errors).map(Math::abs).max().orElseThrow() / Dense.deviation(expected);
  }

  /**
   * With the differences of the coefficients as the unknowns, the penalty is a ridge on all but the
   * first few. Gram and Schmidt solve that with each penalised unknown as one more equation.
   */
  private static double[] predictions(Sample training, Sample fresh, int order, double strength) {
    int rows = training.x().length;
    double[][] sums =
        Stream.of(training.x(), fresh.x())
            .flatMap(Arrays::stream)
            .map(row -> runningSums(row, order))
            .toArray(double[][]::new);
    List<double[]> span = new ArrayList<>();
    for (int i = 0; i < rows; i++) {
      span.add(orthonormal(Arrays.copyOfRange(sums[i], order, POINTS), span, POINTS - order));
    }
    List<double[]> columns = new ArrayList<>();
    for (int j = -1; j < order + rows; j++) {
      // The training rows come first, then the ridge's equations, then the fresh rows to predict.
      double[] column = new double[rows + sums.length];
      for (int i = 0; i < sums.length; i++) {
        column[i < rows ? i : rows + i] =
            j < 0
                ? 1
                : j < order
                    ? sums[i][j]
                    : Dense.dot(span.get(j - order), Arrays.copyOfRange(sums[i], order, POINTS));
      }
      if (j >= order) {
        column[rows + j - order] = Math.sqrt(strength);
      }
      columns.add(orthonormal(column, columns, 2 * rows));
    }
    double[] y = Dense.column(training.y(), 0);
    return Dense.vector(
        fresh.x().length,
        i ->
            columns.stream()
                .mapToDouble(
                    column -> Dense.dot(y, Arrays.copyOf(column, rows)) * column[2 * rows + i])
                .sum());
  }

  private static double[] runningSums(double[] row, int order) {
    double[] sums = row.clone();
    for (int pass = 0; pass < order; pass++) {
      for (int j = sums.length - 2; j >= pass; j--) {
        sums[j] += sums[j + 1];
      }
    }
    return sums;
  }

  /**
   * Makes a vector orthonormal to the earlier ones, measured on the first {@code counted} entries.
   */
  private static double[] orthonormal(double[] vector, List<double[]> earlier, int counted) {
    double[] rest = vector;
    for (int pass = 0; pass < 2; pass++) {
      for (double[] axis : earlier) {
        rest =
            Dense.plus(
                rest, -Dense.dot(Arrays.copyOf(axis, counted), Arrays.copyOf(rest, counted)), axis);
      }
    }
    double[] head = Arrays.copyOf(rest, counted);
    return Dense.times(1 / Math.sqrt(Dense.dot(head, head)), rest);
  }
}
