package io.ppls.preprocessing;

import io.ppls.data.Dataset;
import io.ppls.linalg.Vectors;
import java.util.List;

/**
 * Fits each row as a polynomial plus a multiple of the mean training spectrum, and undoes both.
 * With degree 0 that is multiplicative scatter correction, and above it the extended form (Martens
 * and Stark 1991). A row with no part of the mean spectrum loses only its polynomial.
 */
record ScatterCorrection(Polynomials baseline) implements Preprocessor.Learned {
  private static final StepType.Option DEGREE = new StepType.Option("degree", 2);
  static final List<StepType.Option> OPTIONS = List.of(DEGREE);

  static ScatterCorrection plain(Step step, int width) {
    return of(step, width, 0);
  }

  static ScatterCorrection extended(Step step, int width) {
    return of(step, width, step.whole(DEGREE, 0));
  }

  private static ScatterCorrection of(Step step, int width, int degree) {
    step.requireWidth(width, degree + 3L);
    return new ScatterCorrection(Polynomials.upTo(degree, width));
  }

  @Override
  public double[] learn(Dataset training) {
    return training.predictorMeans();
  }

  @Override
  public RowTransform using(double[] meanSpectrum) {
    double[] shape = meanSpectrum.clone();
    baseline.removeFrom(shape);
    double[] meanBaseline = meanSpectrum.clone();
    Vectors.subtract(shape, meanBaseline);
    double squares = Vectors.dot(shape, shape);
    return row -> {
      baseline.removeFrom(row);
      double products = Vectors.dot(shape, row);
      Vectors.scale(products != 0 ? squares / products : 1, row);
      Vectors.add(meanBaseline, row);
    };
  }
}
