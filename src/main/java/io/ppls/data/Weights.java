package io.ppls.data;

import io.ppls.linalg.Vectors;
import java.util.Arrays;

/**
 * How much each row counts. A whole number acts as that many copies of the row. They are held
 * relative to the largest, so their own size cannot overflow any sum.
 */
public final class Weights {
  /** Uniform weights share one array with their subsets, so it can be longer than the rows. */
  private final double[] values;

  private final int rows;

  /** What one copy of a row weighs, on the scale of the values. */
  private final double copy;

  private final boolean uniform;

  private Weights(double[] values, int rows, double copy, boolean uniform) {
    this.rows = rows;
    this.values = values;
    this.copy = copy;
    this.uniform = uniform;
  }

  public static Weights equal(int rows) {
    return new Weights(Vectors.filled(rows, 1), rows, 1, true);
  }

  /** Takes positive numbers. */
  public static Weights given(double[] weights) {
    double largest = Arrays.stream(weights).max().orElse(1);
    double[] values = Vectors.of(weights.length, row -> Math.max(1e-100, weights[row] / largest));
    return new Weights(
        values, values.length, 1 / largest, Arrays.stream(values).allMatch(value -> value == 1));
  }

  public double of(int row) {
    return values[row];
  }

  /** One value per row, and maybe more. The array must not be changed. */
  public double[] values() {
    return values;
  }

  /** If so, every value is 1. */
  public boolean isUniform() {
    return uniform;
  }

  /** The row's weight as the user gave it. */
  public double asGiven(int row) {
    return values[row] / copy;
  }

  public Weights subset(int[] some) {
    return new Weights(
        uniform && some.length <= rows ? values : Vectors.pick(values, some),
        some.length,
        copy,
        uniform);
  }

  /** Multiplies each row's weight by a factor of its own. */
  Weights times(double[] factors) {
    boolean unchanged = Arrays.stream(factors).allMatch(factor -> Math.abs(factor - 1) < 1e-12);
    return unchanged ? this : given(Vectors.of(rows, row -> asGiven(row) * factors[row]));
  }

  public double total() {
    return uniform ? rows : Vectors.sum(values);
  }

  /** Takes one value per row, as the other sums and moments do. */
  public double sum(double[] x) {
    return uniform ? Vectors.sum(x) : Vectors.dot(values, x);
  }

  public double sumOfSquares(double[] x) {
    return uniform ? Vectors.dot(x, x) : squaresAbout(0, x);
  }

  /** Exact for a constant vector, so that centring one leaves zeros. */
  public double mean(double[] x) {
    int heaviest = heaviestRow();
    double sum = 0;
    for (int row = 0; row < rows; row++) {
      sum += values[row] * (x[row] - x[heaviest]);
    }
    return x[heaviest] + sum / total();
  }

  int heaviestRow() {
    int heaviest = 0;
    for (int row = 1; !uniform && row < values.length; row++) {
      heaviest = values[row] > values[heaviest] ? row : heaviest;
    }
    return heaviest;
  }

  public double variance(double[] x) {
    return squaresAbout(mean(x), x) / freedom();
  }

  /** What a variance divides by. */
  public double freedom() {
    return freedom(rows, total());
  }

  /** The divisor for {@code count} of the rows: their total weight less that of one observation. */
  public double freedom(int count, double total) {
    return total - total / observations(count, total);
  }

  /** What n stands for in a formula. */
  public double observations() {
    return observations(rows, total());
  }

  /** The copies that some rows stand for; weights that average below 1 still count each row. */
  public double observations(int count, double total) {
    return Math.max(count, Math.min(1e15, total / copy));
  }

  private double squaresAbout(double center, double[] x) {
    double sum = 0;
    for (int row = 0; row < rows; row++) {
      sum += values[row] * (x[row] - center) * (x[row] - center);
    }
    return sum;
  }
}
