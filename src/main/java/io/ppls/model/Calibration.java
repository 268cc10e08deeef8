package io.ppls.model;

import io.ppls.data.Dataset;
import io.ppls.pool.Compute;

/** Anything that predicts. */
public interface Calibration {
  /** [row][response], for rows with the predictors and categories that it was learned on. */
  double[][] predict(Dataset data, Compute compute);
}
