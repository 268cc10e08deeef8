package io.ppls.plain;

import static io.ppls.plain.Dense.column;
import static io.ppls.plain.Dense.mean;
import static io.ppls.plain.Dense.times;
import static io.ppls.plain.Dense.vector;

import io.ppls.avro.FitSpec;
import io.ppls.avro.PreprocessingStep;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Filling gaps and correcting spectra, each learned from the training rows. */
public final class PlainPreprocessing {
  private PlainPreprocessing() {}

  public static double[][] apply(FitSpec spec, double[][] x, int[] training) {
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
      case DETREND ->
          Dense.plus(
              row,
              -1,
              times(
                  Dense.transpose(powers(row.length, step)),
                  regression(powers(row.length, step), row)));
      case EMSC -> extendedScatterCorrection(step, row, reference);
      case ALS_BASELINE -> Dense.plus(row, -1, baseline(step, row));
      case ABSORBANCE -> vector(row.length, j -> Math.log10(1 / row[j]));
      case STRETCH, NAMED -> throw new IllegalArgumentException("No step of a spec.");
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

  private static double[] extendedScatterCorrection(
      PreprocessingStep step, double[] row, double[] reference) {
    double[][] powers = powers(row.length, step);
    double[][] terms = Arrays.copyOf(powers, powers.length + 1);
    terms[powers.length] = reference;
    double[] fit = regression(terms, row);
    double[] baseline = times(Dense.transpose(powers), fit);
    return vector(row.length, j -> (row[j] - baseline[j]) / fit[powers.length]);
  }

  private static double[] baseline(PreprocessingStep step, double[] row) {
    double[][] d =
        Dense.matrix(
            row.length - 2, row.length, (i, j) -> j == i + 1 ? -2 : j == i || j == i + 2 ? 1 : 0);
    double[][] roughness = times(Dense.transpose(d), d);
    double[] weights = vector(row.length, j -> 1);
    double[] curve = row;
    for (int round = 0; round < 10; round++) {
      double[][] w = Dense.matrix(row.length, row.length, (i, j) -> i == j ? weights[i] : 0);
      double[][] root = Dense.inverseFactor(Dense.plus(w, step.getSmoothness(), roughness));
      curve = times(Dense.transpose(root), times(root, times(w, row)));
      for (int j = 0; j < row.length; j++) {
        weights[j] = row[j] > curve[j] ? step.getAsymmetry() : 1 - step.getAsymmetry();
      }
    }
    return curve;
  }

  /** [power][position], of a position from -1 to 1. */
  private static double[][] powers(int length, PreprocessingStep step) {
    return Dense.matrix(
        step.getDegree() + 1, length, (k, j) -> Math.pow(2.0 * j / (length - 1) - 1, k));
  }

  private static double[] polynomial(double[] x, double[] y, int degree) {
    return regression(Dense.matrix(degree + 1, x.length, (k, i) -> Math.pow(x[i], k)), y);
  }

  private static double[] regression(double[][] terms, double[] y) {
    return times(Dense.pseudoInverse(times(terms, Dense.transpose(terms))), times(terms, y));
  }

  private static double[] columnMeans(double[][] x, int[] training) {
    double[][] rows = Dense.rows(x, training);
    return vector(
        x[0].length,
        j -> mean(Arrays.stream(column(rows, j)).filter(value -> !Double.isNaN(value)).toArray()));
  }
}
