package io.ppls.plain;

import static io.ppls.plain.Dense.column;
import static io.ppls.plain.Dense.dot;
import static io.ppls.plain.Dense.mean;
import static io.ppls.plain.Dense.times;
import static io.ppls.plain.Dense.vector;

import io.ppls.avro.FitSpec;
import io.ppls.avro.PreprocessingStep;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Filling gaps and correcting spectra, each learned from the training rows. */
final class PlainPreprocessing {
  private PlainPreprocessing() {}

  static double[][] apply(FitSpec spec, double[][] x, int[] training) {
    double[] fill = columnMeans(x, training);
    double[][] rows =
        Dense.matrix(x.length, fill.length, (i, j) -> Double.isNaN(x[i][j]) ? fill[j] : x[i][j]);
    for (PreprocessingStep step : spec.getPreprocessing()) {
      double[] reference = columnMeans(rows, training);
      rows = Arrays.stream(rows).map(row -> apply(step, row, reference)).toArray(double[][]::new);
    }
    return rows;
  }

  private static double[] apply(PreprocessingStep step, double[] row, double[] reference) {
    return switch (step.getType()) {
      case SNV -> vector(row.length, j -> (row[j] - mean(row)) / Dense.deviation(row));
      case MSC -> {
        double[] line = polynomial(reference, row, 1);
        yield vector(row.length, j -> (row[j] - line[0]) / line[1]);
      }
      case SAVITZKY_GOLAY -> vector(row.length, j -> savitzkyGolay(step, row, j));
      default -> throw new IllegalArgumentException();
    };
  }

  private static double savitzkyGolay(PreprocessingStep step, double[] row, int at) {
    int window = step.getWindow();
    int first = Math.max(0, Math.min(at - window / 2, row.length - window));
    double[] fit =
        polynomial(
            vector(window, i -> first + i - at),
            Arrays.copyOfRange(row, first, first + window),
            step.getDegree());
    return fit[step.getDerivative()]
        * IntStream.rangeClosed(1, step.getDerivative()).reduce(1, (a, b) -> a * b);
  }

  private static double[] polynomial(double[] x, double[] y, int degree) {
    double[][] powers = Dense.matrix(degree + 1, x.length, (k, i) -> Math.pow(x[i], k));
    double[][] normal = Dense.matrix(degree + 1, degree + 1, (k, l) -> dot(powers[k], powers[l]));
    return times(Dense.pseudoInverse(normal), times(powers, y));
  }

  private static double[] columnMeans(double[][] x, int[] training) {
    double[][] rows = Dense.rows(x, training);
    return vector(
        x[0].length,
        j -> mean(Arrays.stream(column(rows, j)).filter(value -> !Double.isNaN(value)).toArray()));
  }
}
