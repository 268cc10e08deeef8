package io.ppls.error;

import java.math.BigDecimal;
import java.math.MathContext;

/** Puts numbers into text for people. */
public final class Numbers {
  private Numbers() {}

  /** Four significant digits at most, with an exponent only for very large or small values. */
  public static String brief(double value) {
    return brief(value, 4);
  }

  public static String brief(double value, int digits) {
    if (!Double.isFinite(value)) {
      return Double.toString(value);
    }
    BigDecimal rounded =
        BigDecimal.valueOf(value).round(new MathContext(digits)).stripTrailingZeros();
    int exponent = rounded.precision() - rounded.scale() - 1;
    if (exponent > -5 && exponent < 6) {
      return rounded.toPlainString();
    }
    return rounded.movePointLeft(exponent).stripTrailingZeros().toPlainString() + "e" + exponent;
  }

  public static String megabytes(double bytes) {
    return brief(bytes / 1e6) + " MB";
  }
}
