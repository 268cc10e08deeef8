package io.ppls.engine;

import io.ppls.data.Dataset;
import io.ppls.data.Folds;
import io.ppls.engine.FitSettings.Expansion;
import io.ppls.engine.FitSettings.Method;
import io.ppls.engine.FitSettings.Penalty;

/**
 * The sizes of a fit, and the batches that follow from them.
 *
 * @param folds in one repeat
 */
record Shape(
    FitSettings settings, int rows, int predictors, int responses, int folds, int repeats) {
  /**
   * Trials that advance together: enough to fill a product's tiles, few enough to stay in cache.
   */
  private static final int BATCH = 48;

  /** What one batch or kernel may hold, in values, before its size starts to matter. */
  static final double SPARE_VALUES = 2e6;

  /** What least squares may take beyond the rank, to resolve its penalty. */
  static final int SPARE_STEPS = 1000;

  static Shape of(Dataset data, FitSettings settings, Folds folds) {
    return new Shape(
        settings,
        data.rowCount(),
        data.predictors().count(),
        data.responses().length,
        folds.perRepeat(),
        folds.repeats());
  }

  Shape with(FitSettings other) {
    return new Shape(other, rows, predictors, responses, folds, repeats);
  }

  int columns() {
    return predictors * settings.blockSize();
  }

  int nonZerosPerRow() {
    return settings.expansion() instanceof Expansion.Splines splines
        ? predictors * splines.shape().support()
        : predictors;
  }

  int lambdas() {
    return settings.lambdas().length;
  }

  /** With the refit. */
  int splits() {
    return folds * repeats + 1;
  }

  double heldOutRows() {
    return folds == 0 ? 0 : (double) rows / folds;
  }

  /** The values that a banded solve reads. */
  double penaltyValues() {
    if (settings.penalty() instanceof Penalty.Fixed fixed) {
      return (double) fixed.matrix().storedValues();
    }
    return settings.penalty() instanceof Penalty.None ? 0 : columns();
  }

  /** Least squares goes on until it converges, which takes about as many steps as the rank. */
  int mostSteps() {
    return settings.method() == Method.LEAST_SQUARES
        ? (int) Math.min(columns(), (long) responses * (rows + 200) + SPARE_STEPS)
        : settings.components();
  }

  /** The values that one trial holds by its last step. */
  double trialValues(Route route) {
    double vectors =
        switch (settings.method()) {
          case PLS, LEAST_SQUARES -> 2.0 * mostSteps();
          case SIMPLS -> 4.0 * mostSteps();
          case PCR -> 3.0 * mostSteps();
        };
    double length = route == Route.DUAL ? rows * (settings.jackknife() ? 2.0 : 1.0) : columns();
    return (vectors + 3 * responses + 6) * (length + 4) + (3.0 + responses) * columns();
  }

  int batchSize(Route route) {
    if (route == Route.DUAL && !settings.sharesKernel()) {
      return 1;
    }
    double room = Math.max(SPARE_VALUES, (double) rows * predictors / 2);
    int size = (int) Math.max(1, Math.min(BATCH, room / trialValues(route)));
    if (route != Route.GRAM || size < lambdas()) {
      return size;
    }
    // Folds with their own Gram matrices share no product, so they join only to save overhead.
    double gramsThatFit = SPARE_VALUES / 16 / columns() / columns();
    return lambdas()
        * (int) Math.max(1, Math.min(Math.min(size / lambdas(), splits() / 32), gramsThatFit));
  }

  /** If so, lambdas take turns and share the threads, instead of each holding a kernel. */
  boolean hasLargeKernel() {
    return (double) rows * (rows + predictors) > SPARE_VALUES;
  }
}
