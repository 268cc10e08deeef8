package io.ppls.preprocessing;

/** A correction of one row of predictors. */
public interface RowTransform {
  /** Overwrites the row. A value that it cannot take becomes NaN or infinite. */
  void apply(double[] row);

  /** [position in the window][point], if it is a moving filter, which a model stores as it is. */
  default double[][] filter() {
    return new double[0][];
  }
}
