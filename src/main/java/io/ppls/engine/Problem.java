package io.ppls.engine;

import io.ppls.data.Dataset;
import io.ppls.data.Fold;
import io.ppls.data.Folds;
import io.ppls.data.RowSample;
import io.ppls.design.Basis;
import io.ppls.design.Blocks;
import io.ppls.design.DesignCosts;

/**
 * Data, settings and folds, and the sizes that follow from them.
 *
 * @param foldModels whether every fold's model is wanted, and not only its errors
 */
public record Problem(
    Dataset data,
    FitSettings settings,
    Folds folds,
    boolean foldModels,
    Blocks blocks,
    DesignCosts costs) {
  /** A batch or kernel of up to this many doubles is too small for its memory to matter. */
  static final double SMALL_MEMORY = 2e6;

  /** The steps that least squares may take beyond the rank, to resolve its penalty. */
  static final int EXTRA_STEPS = 1000;

  public static Problem of(Dataset data, FitSettings settings, Folds folds) {
    Basis basis = settings.features().basis();
    return new Problem(data, settings, folds, false, basis.blocks(data), basis.costs(data));
  }

  /** The problem of finding every fold's model at one lambda and component count. */
  public Problem foldModelsAt(double lambda, int components) {
    return new Problem(
        data, settings.at(new double[] {lambda}, components), folds, true, blocks, costs);
  }

  /** How many rows get figures of their own in the result. */
  public int sampleSize() {
    return RowSample.reportedSize(data, components());
  }

  public int rows() {
    return data.rowCount();
  }

  public int responses() {
    return data.responses().count();
  }

  public int lambdas() {
    return settings.lambdas().length;
  }

  public int components() {
    return settings.estimator().components();
  }

  /** The number of training sets: the folds of all repeats, and the refit on all rows. */
  public int splits() {
    return folds.count() + 1;
  }

  public long fits() {
    return (long) splits() * lambdas();
  }

  /** The number of coefficients per response. A kernel model has one for each row. */
  public int modelColumns() {
    return isLinearInColumns() ? columns() : rows();
  }

  int predictors() {
    return data.predictors().count();
  }

  int columns() {
    return blocks.columns();
  }

  boolean isLinearInColumns() {
    return settings.features().kernel().allowsWeights();
  }

  boolean needsModel(Fold fold) {
    return foldModels || fold.isRefit();
  }

  double heldOutRows() {
    return folds.count() == 0 ? 0 : (double) rows() / folds.perRepeat();
  }

  double penaltyValues() {
    return settings.penalty().storedValues(columns());
  }

  /** Whether preprocessing learns from the rows, so that each fold may need its own. */
  boolean learnsPreprocessing() {
    return settings.features().preprocessing().learns();
  }

  /** The expected number of splits that learn a design of their own. */
  double splitsWithOwnDesign() {
    if (learnsPreprocessing()) {
      return splits();
    }
    return folds.count() == 0
        ? 0
        : folds.count()
            * settings.features().basis().shareRelearning(predictors(), folds.perRepeat());
  }

  /** Least squares goes on until it converges, which takes about as many steps as the rank. */
  int mostSteps() {
    return settings.estimator().isLeastSquares()
        ? (int) Math.min(columns(), (long) responses() * (rows() + 200) + EXTRA_STEPS)
        : components();
  }

  /** The number of a trial's errors: one per response and component count, including 0. */
  int errorCells() {
    return (components() + 1) * responses();
  }
}
