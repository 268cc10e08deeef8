package io.ppls.design;

/** The design columns of one input, of which only a few neighbours are non-zero in any row. */
sealed interface Term permits Spline, Indicators {
  int size();

  /** How many of the columns can be non-zero at once. */
  int support();

  /**
   * For each point, writes the first of those columns, and their values.
   *
   * @param values [point * support + i]
   */
  void evaluate(double[] points, int[] firsts, double[] values);

  /** Writes one point's values into a design row of zeros, where the term starts at an offset. */
  void expand(double point, double[] row, int offset);

  /** Whether a term that was fitted to other rows has the same values in the training rows. */
  boolean matches(Term other);
}
