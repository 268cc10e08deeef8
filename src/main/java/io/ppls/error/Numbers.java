package io.ppls.error;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;

/** Puts numbers into text for people. */
public final class Numbers {
  private Numbers() {}

  /** Writes at most four significant digits, with an exponent only for extreme values. */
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

  /** Writes a number with its noun, as in "1 row" or "2,000 rows". */
  public static String count(long number, String noun) {
    return String.format(Locale.ROOT, "%,d %s%s", number, noun, number == 1 ? "" : "s");
  }
}
