package io.ppls.linalg;

/** The element-wise variance of vectors that arrive one by one (Welford's method). */
public final class RunningVariance {
  private final double[] means;
  private final double[] squares;
  private int count;

  public RunningVariance(int length) {
    this.means = new double[length];
    this.squares = new double[length];
  }

  public void add(double[] values) {
    count++;
    for (int i = 0; i < values.length; i++) {
      double deviation = values[i] - means[i];
      means[i] += deviation / count;
      squares[i] += deviation * (values[i] - means[i]);
    }
  }

  /** The sample variance, which divides by n - 1. */
  public double variance(int element) {
    return squares[element] / (count - 1);
  }
}
