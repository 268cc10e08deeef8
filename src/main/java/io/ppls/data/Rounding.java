package io.ppls.data;

/** Tells real variation from rounding error. The test is relative, so units do not matter. */
public final class Rounding {
  /**
   * The relative tolerance, which is 256 times the spacing of doubles. It covers sums of many
   * terms, and values saved with 15 digits. Anything that varies less has at most two digits left.
   */
  public static final double SHARE = 0x1p-44;

  private Rounding() {}

  public static boolean separates(double first, double second) {
    return !(Math.abs(first - second) <= SHARE * Math.abs(first));
  }

  public static boolean isConstant(double[] values) {
    for (double value : values) {
      if (separates(values[0], value)) {
        return false;
      }
    }
    return true;
  }
}
