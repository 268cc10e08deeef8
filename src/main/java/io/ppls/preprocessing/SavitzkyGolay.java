package io.ppls.preprocessing;

import io.ppls.data.Stretch;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import java.util.Arrays;
import java.util.List;

/**
 * Smooths or differentiates a row by fitting a polynomial in a moving window. Near each end the
 * first or last full window is used, so the row keeps its length.
 *
 * @param filter [position in the window][point]
 * @param onSteps the same filter, as weights on the differences between neighbouring points
 */
public record SavitzkyGolay(double[][] filter, double[][] onSteps)
    implements Preprocessor.Stateless {
  private static final StepType.Option WINDOW = new StepType.Option("window", 11);
  private static final StepType.Option DEGREE = new StepType.Option("degree", 2);
  private static final StepType.Option DERIVATIVE = new StepType.Option("derivative", 0);
  static final List<StepType.Option> OPTIONS = List.of(WINDOW, DEGREE, DERIVATIVE);
  private static final int WIDEST_WINDOW = 301;

  SavitzkyGolay(double[][] filter) {
    this(filter, Matrices.of(filter.length, position -> onSteps(filter[position], position)));
  }

  static SavitzkyGolay of(Step step, int width) {
    int window = step.whole(WINDOW, 3);
    int degree = step.whole(DEGREE, 0);
    int derivative = step.whole(DERIVATIVE, 0);
    int widest = Math.min(WIDEST_WINDOW, width);
    Step.require(
        window % 2 == 1 && window <= widest,
        "preprocessing.window is %d. Use an odd number, at most %d.",
        window,
        widest);
    Step.require(
        degree < window,
        "preprocessing.degree is %d. With this window, use at most %d.",
        degree,
        window - 1);
    Step.require(
        derivative <= degree,
        "Derivative %d of a polynomial of degree %d is zero. Raise preprocessing.degree.",
        derivative,
        degree);
    Polynomials polynomials = Polynomials.upTo(degree, window);
    double[][] slopes = Matrices.transpose(polynomials.derivatives(derivative));
    return new SavitzkyGolay(
        Matrices.of(window, position -> Vectors.combine(slopes[position], polynomials.basis())));
  }

  @Override
  public double work() {
    return 6.0 * filter.length;
  }

  /**
   * Filters the differences between neighbours, so that the derivative of a flat stretch is exactly
   * zero, and not a rounding error that scaling would magnify.
   */
  @Override
  public void apply(double[] row) {
    int window = filter.length;
    double gain = Math.rint(Vectors.sum(filter[window / 2]));
    int half = window / 2;
    double[] steps = Arrays.copyOfRange(row, 1, row.length);
    Vectors.subtract(Arrays.copyOf(row, steps.length), steps);
    Vectors.scale(gain, row);
    double[] middle = onSteps[half];
    for (int i = 0; i < middle.length; i++) {
      Vectors.addScaled(middle[i], steps, i, row, half, row.length - 2 * half);
    }
    double[] lastSteps = Arrays.copyOfRange(steps, row.length - window, steps.length);
    for (int j = 0; j < half; j++) {
      row[j] += Vectors.dot(onSteps[j], steps);
      row[row.length - 1 - j] += Vectors.dot(onSteps[window - 1 - j], lastSteps);
    }
  }

  private static double[] onSteps(double[] onPoints, int position) {
    double[] weights = new double[onPoints.length - 1];
    double sum = 0;
    for (int i = 0; i < position; i++) {
      sum -= onPoints[i];
      weights[i] = sum;
    }
    sum = 0;
    for (int i = weights.length - 1; i >= position; i--) {
      sum += onPoints[i + 1];
      weights[i] = sum;
    }
    return weights;
  }

  /** Turns coefficients on the filtered values into coefficients on the unfiltered ones. */
  public void moveInto(double[] weights, Stretch stretch) {
    int window = filter.length;
    double[] moved = new double[stretch.count()];
    for (int j = 0; j < moved.length; j++) {
      int first = Math.max(0, Math.min(j - window / 2, moved.length - window));
      for (int i = 0; i < window; i++) {
        moved[first + i] += weights[stretch.first() + j] * filter[j - first][i];
      }
    }
    System.arraycopy(moved, 0, weights, stretch.first(), moved.length);
  }
}
