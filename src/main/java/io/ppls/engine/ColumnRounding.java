package io.ppls.engine;

import io.ppls.design.Design;

/**
 * How large the rounding errors in some sums of design columns are.
 *
 * @param magnitudes [column]: the sum of squares that its errors are relative to
 * @param noise [column]: the error of its product with a response of norm 1
 */
record ColumnRounding(double[] magnitudes, double[] noise) {
  /**
   * A Gram matrix's rounding errors reach the scores multiplied by how much larger the columns are
   * than the scores they combine to. Beyond this, eight digits may be lost.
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
