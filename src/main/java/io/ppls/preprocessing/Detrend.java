package io.ppls.preprocessing;

import java.util.List;

/** Subtracts each row's least squares polynomial (Barnes, Dhanoa and Lister 1989). */
record Detrend(Polynomials trend) implements Preprocessor.Stateless {
  private static final StepType.Option DEGREE = new StepType.Option("degree", 2);
  static final List<StepType.Option> OPTIONS = List.of(DEGREE);

  static Detrend of(Step step, int width) {
    int degree = step.whole(DEGREE, 0);
    step.requireWidth(width, degree + 2L);
    return new Detrend(Polynomials.upTo(degree, width));
  }

  @Override
  public void apply(double[] row) {
    trend.removeFrom(row);
  }
}
