package io.ppls.diagnostics;

import static io.ppls.linalg.Vectors.quantile;

import io.ppls.data.Samples;
import io.ppls.data.Weights;
import io.ppls.linalg.Vectors;
import java.util.Arrays;

/**
 * How large each row's held-out error is for one response, in robust standard deviations. A few
 * wrong rows do not change that unit, and it grows where rows with a like prediction err more.
 */
public final class ResidualSizes {
  /** Of a normal error's size, three quarters lie below the first and half below the second. */
  private static final double UPPER_QUARTILE = 1.1503;

  private static final double MEDIAN = 0.6745;

  /** The distance between the first and the last decile of a normal law. */
  private static final double DECILE_RANGE = 2.5631;

  private static final int FEWEST_NEIGHBOURS = 11;
  private static final int MOST_NEIGHBOURS = 200;
  private static final int SAMPLES_PER_NEIGHBOUR = 16;

  /** Below this share of the response's spread, errors are the model's and not the laboratory's. */
  private static final double SMALLEST_DEVIATION = 1e-3;

  /** Rows within this many deviations of all rows need no closer look. */
  private static final double PLAIN = 2;

  private final double[] sizes;
  private final double[] deviations;
  private final double[] overallSizes;
  private final double[] overResponse;

  /** The scans of one sample share its size, because they share its reference value. */
  public ResidualSizes(double[] observed, double[] predicted, Weights weights, Samples samples) {
    double[] errors = Vectors.of(observed.length, row -> Math.abs(observed[row] - predicted[row]));
    double[] precisions = precisions(errors, weights);
    Vectors.multiply(precisions, errors);
    double median = quantile(observed, 0.5);
    double spread = quantile(observed, 0.9) - quantile(observed, 0.1);
    double overall = Math.max(quantile(errors, 0.75) / UPPER_QUARTILE, SMALLEST_DEVIATION * spread);

    double[] ofSamples = samples.medians(errors);
    int[] order = Quantiles.ascending(samples.medians(predicted));
    this.sizes = new double[errors.length];
    this.deviations = new double[errors.length];
    this.overallSizes = new double[errors.length];
    this.overResponse = new double[errors.length];
    for (int rank = 0; rank < order.length; rank++) {
      int[] rows = samples.rows()[order[rank]];
      boolean isPlain = Arrays.stream(rows).allMatch(row -> errors[row] <= PLAIN * overall);
      double deviation = isPlain ? overall : Math.max(overall, near(rank, order, ofSamples));
      for (int row : rows) {
        deviations[row] = deviation / precisions[row];
        // A response that is nearly always the same has no unit to measure in.
        sizes[row] = spread > 0 ? Math.max(errors[row], ofSamples[order[rank]]) / deviation : 0;
        overallSizes[row] = spread > 0 ? sizes[row] * deviation / overall : 0;
        double scale = Math.max(spread / DECILE_RANGE, Math.abs(predicted[row] - median));
        overResponse[row] = spread > 0 ? sizes[row] * deviations[row] / scale : 0;
      }
    }
  }

  public double of(int row) {
    return sizes[row];
  }

  /**
   * The row's error over the response's own deviation, or over its prediction's distance from the
   * median if that is larger.
   */
  double overResponse(int row) {
    return overResponse[row];
  }

  /** The size in deviations of all rows, however much its neighbours err. */
  double overall(int row) {
    return overallSizes[row];
  }

  /** The standard deviation of the row's error, in the response's units. */
  public double deviation(int row) {
    return deviations[row];
  }

  /**
   * Weights may be counts, which say nothing about a row's error, or inverse variances. The slope
   * of the errors against the weights, on logarithmic scales, tells how far they are the latter.
   */
  private static double[] precisions(double[] errors, Weights weights) {
    int rows = errors.length;
    double floor = quantile(errors, 0.5) / 100;
    if (weights.isUniform() || floor == 0) {
      return Vectors.filled(rows, 1);
    }
    double[] logWeights = Vectors.of(rows, row -> Math.log(weights.of(row)));
    Vectors.shift(-Vectors.sum(logWeights) / rows, logWeights);
    double[] logErrors = Vectors.of(rows, row -> Math.log(errors[row] + floor));
    double slope = Vectors.dot(logWeights, logErrors) / Vectors.dot(logWeights, logWeights);
    double power = slope < 0 ? Math.min(0.5, -slope) : 0;
    return Vectors.of(rows, row -> Math.exp(power * logWeights[row]));
  }

  /** The deviation among the other samples whose predictions are next to this one's. */
  private static double near(int rank, int[] order, double[] errors) {
    int wanted =
        Math.max(
            FEWEST_NEIGHBOURS, Math.min(MOST_NEIGHBOURS, order.length / SAMPLES_PER_NEIGHBOUR));
    int count = Math.min(wanted, order.length - 1);
    int first = Math.max(0, Math.min(rank - count / 2, order.length - 1 - count));
    double[] others =
        Vectors.of(count, i -> errors[order[first + i + (first + i >= rank ? 1 : 0)]]);
    return count == 0 ? 0 : quantile(others, 0.5) / MEDIAN;
  }
}
