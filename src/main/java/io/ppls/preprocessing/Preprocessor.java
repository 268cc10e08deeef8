package io.ppls.preprocessing;

import io.ppls.data.Dataset;

/**
 * A kind of preprocessing. Held-out rows cannot leak into it: a stateless one sees one row at a
 * time, and a learned one sees only the training rows.
 */
public sealed interface Preprocessor {
  /** The estimated time per value, in multiply-adds. */
  default double work() {
    return 32;
  }

  /** The advice to give when the step turns a value into NaN or infinity. */
  default String remedy() {
    return "Correct the row, or remove the step.";
  }

  /** A step that is the same for every fold. */
  non-sealed interface Stateless extends Preprocessor, RowTransform {}

  /** A step that each fold fits to its own training rows. */
  non-sealed interface Learned extends Preprocessor {
    /** Returns one value per predictor, which the model stores. */
    double[] learn(Dataset training);

    RowTransform using(double[] learned);
  }
}
