package io.ppls.preprocessing;

/** A correction of one row of predictors. */
public interface RowTransform {
  /** Overwrites the row. A value that it cannot take becomes NaN or infinite. */
  void apply(double[] row);

  /** [position in the window][point]: a moving filter's coefficients; empty for other steps. */
  default double[][] filter() {
    return new double[0][];
  }
}
