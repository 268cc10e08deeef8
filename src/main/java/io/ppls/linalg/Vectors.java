package io.ppls.linalg;

import static io.ppls.linalg.Kernels.KERNELS;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import org.apache.commons.numbers.arrays.Selection;

/** Operations on vectors. Where two differ in length, the first one's length counts. */
public final class Vectors {
  /** Set to "scalar" before any arithmetic, this system property keeps the Vector API unused. */
  public static final String KERNELS_PROPERTY = "ppls.kernels";

  private Vectors() {}

  /** Which kernels this JVM runs. */
  public static String kernelName() {
    return KERNELS.name();
  }

  public static double dot(double[] x, double[] y) {
    return KERNELS.dot(x, 0, y, 0, x.length);
  }

  public static double norm(double[] x) {
    return Math.sqrt(dot(x, x));
  }

  /** y += factor * x. */
  public static void addScaled(double factor, double[] x, double[] y) {
    KERNELS.addScaled(factor, x, 0, y, 0, x.length);
  }

  /** The same for {@code length} entries, from an offset in each vector. */
  public static void addScaled(
      double factor, double[] x, int xFrom, double[] y, int yFrom, int length) {
    KERNELS.addScaled(factor, x, xFrom, y, yFrom, length);
  }

  /** out[i] = rows[i] . x, for from <= i < to. */
  public static void dots(double[][] rows, int from, int to, double[] x, double[] out) {
    int i = from;
    for (; i + 4 <= to; i += 4) {
      KERNELS.dots4(rows, i, x, out, i);
    }
    for (; i < to; i++) {
      out[i] = dot(rows[i], x);
    }
  }

  /** y += the sum of factors[at + i] * rows[first + i], for i below count. */
  public static void addRows(
      double[] factors, int at, double[][] rows, int first, int count, double[] y) {
    int i = 0;
    for (; i + 4 <= count; i += 4) {
      KERNELS.addScaled4(factors, at + i, rows, first + i, y);
    }
    for (; i < count; i++) {
      addScaled(factors[at + i], rows[first + i], y);
    }
  }

  /** y += x. */
  public static void add(double[] x, double[] y) {
    addScaled(1, x, y);
  }

  /** y -= x. */
  public static void subtract(double[] x, double[] y) {
    addScaled(-1, x, y);
  }

  /** y += factor * x * x, element by element. */
  public static void addSquares(double factor, double[] x, double[] y) {
    for (int i = 0; i < x.length; i++) {
      y[i] += factor * x[i] * x[i];
    }
  }

  /** y *= x, element by element. */
  public static void multiply(double[] x, double[] y) {
    for (int i = 0; i < x.length; i++) {
      y[i] *= x[i];
    }
  }

  /** y /= x, element by element. */
  public static void divide(double[] x, double[] y) {
    for (int i = 0; i < x.length; i++) {
      y[i] /= x[i];
    }
  }

  public static void scale(double factor, double[] x) {
    KERNELS.scaleAndShift(factor, 0, x);
  }

  /** factor * x, as a new vector. */
  public static double[] times(double factor, double[] x) {
    double[] product = x.clone();
    scale(factor, product);
    return product;
  }

  public static void shift(double amount, double[] x) {
    KERNELS.scaleAndShift(1, amount, x);
  }

  public static double sum(double[] x) {
    return sumOfDifferences(x, 0);
  }

  /** The mean is exact for a constant vector, so that centring one leaves zeros. */
  public static double mean(double[] x) {
    return x[0] + sumOfDifferences(x, x[0]) / x.length;
  }

  private static double sumOfDifferences(double[] x, double origin) {
    double even = 0;
    double odd = 0;
    for (int i = 1; i < x.length; i += 2) {
      even += x[i - 1] - origin;
      odd += x[i] - origin;
    }
    return x.length % 2 == 0 ? even + odd : even + odd + (x[x.length - 1] - origin);
  }

  /** The sample variance, which divides by n - 1. */
  public static double variance(double[] x) {
    double mean = mean(x);
    double sum = 0;
    for (double value : x) {
      sum += (value - mean) * (value - mean);
    }
    return sum / Math.max(1, x.length - 1);
  }

  public static double[] filled(int length, double value) {
    double[] x = new double[length];
    Arrays.fill(x, value);
    return x;
  }

  public static double[] of(int length, IntToDoubleFunction element) {
    double[] x = new double[length];
    Arrays.setAll(x, element);
    return x;
  }

  public static double[] pick(double[] x, int[] indices) {
    double[] picked = new double[indices.length];
    for (int i = 0; i < indices.length; i++) {
      picked[i] = x[indices[i]];
    }
    return picked;
  }

  /** The sum of weights[i] * vectors[i]. */
  public static double[] combine(double[] weights, double[][] vectors) {
    double[] sum = new double[vectors[0].length];
    addRows(weights, 0, vectors, 0, weights.length, sum);
    return sum;
  }

  public static boolean isFinite(double[] x) {
    for (double value : x) {
      if (!Double.isFinite(value)) {
        return false;
      }
    }
    return true;
  }

  /** The lower of the two middle values. Reorders its argument. */
  public static double median(double[] x) {
    return ranked(x, (x.length - 1) / 2);
  }

  /** Interpolates between the two nearest values, as R and NumPy do by default. */
  public static double quantile(double[] x, double share) {
    double position = share * (x.length - 1);
    int below = (int) position;
    int above = Math.min(below + 1, x.length - 1);
    double[] values = x.clone();
    Selection.select(values, new int[] {below, above});
    return values[below] + (position - below) * (values[above] - values[below]);
  }

  /** The value that would be at this position if the vector were sorted. Reorders its argument. */
  public static double ranked(double[] x, int position) {
    Selection.select(x, position);
    return x[position];
  }

  /** Pearson's correlation, which is NaN if either vector is constant. */
  public static double correlation(double[] x, double[] y) {
    double[] left = x.clone();
    double[] right = y.clone();
    shift(-mean(x), left);
    shift(-mean(y), right);
    return dot(left, right) / norm(left) / norm(right);
  }
}
