package io.ppls.preprocessing;

import io.ppls.data.Dataset;

/**
 * A kind of preprocessing. Its type says whether it could leak: a stateless one is shown one row at
 * a time, and a learned one is shown the training rows and no others.
 *
 * <p>To add one, write its class, list it in {@link StepType}, and add its name to the schemas.
 */
public sealed interface Preprocessor {
  /** The estimated time per value, in multiply-adds. */
  default double work() {
    return 32;
  }

  /** What a user can do about a value that it cannot take. */
  default String remedy() {
    return "Correct the row, or remove the step.";
  }

  /** The same for every fold. */
  non-sealed interface Stateless extends Preprocessor, RowTransform {}

  /** Each fold learns its own. */
  non-sealed interface Learned extends Preprocessor {
    /** One value per predictor, which the model stores. */
    double[] learn(Dataset training);

    RowTransform using(double[] learned);
  }
}
