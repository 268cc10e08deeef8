package io.ppls.engine;

/** The element-wise variance of vectors that arrive one by one (Welford's method). */
final class RunningVariance {
  private final double[] means;
  private final double[] squares;
  private int count;

  RunningVariance(int length) {
    this.means = new double[length];
    this.squares = new double[length];
  }

  void add(double[] values) {
    count++;
    for (int i = 0; i < values.length; i++) {
      double deviation = values[i] - means[i];
      means[i] += deviation / count;
      squares[i] += deviation * (values[i] - means[i]);
    }
  }

  /** With the divisor n - 1. */
  double variance(int element) {
    return squares[element] / (count - 1);
  }
}
