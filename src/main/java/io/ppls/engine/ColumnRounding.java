package io.ppls.engine;

import io.ppls.design.Design;

/**
 * The size of the rounding errors in sums over the design columns.
 *
 * @param magnitudes [column]: the sum of squares that the column's errors are relative to
 * @param noise [column]: the error of the column's product with a response of norm 1
 */
record ColumnRounding(double[] magnitudes, double[] noise) {
  /**
   * A Gram matrix's rounding errors are amplified by the ratio of the columns' squares to those of
   * the scores that they combine to. Above this ratio, eight digits may be lost.
   */
  static final double GRAM_AMPLIFICATION = 1e8;

  private static final double EPSILON = Math.ulp(1.0);

  static ColumnRounding of(Design design, Moments total) {
    double meanWeight = total.weight() / total.count();
    double[] magnitudes = design.magnitudes(total.columns().squares(), meanWeight);
    double[] noise = design.origin().clone();
    for (int j = 0; j < noise.length; j++) {
      // Values that arrive with a large offset were rounded before we saw them.
      double offset = magnitudes[j] > 0 ? Math.abs(noise[j]) * Math.sqrt(meanWeight) : 0;
      noise[j] = EPSILON * (4 * Math.sqrt(magnitudes[j]) + 2 * offset);
    }
    return new ColumnRounding(magnitudes, noise);
  }
}
