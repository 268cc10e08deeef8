package io.ppls.engine;

import io.ppls.data.ColumnSummary;
import io.ppls.data.DataCheck;
import io.ppls.data.Dataset;
import io.ppls.data.Fold;
import io.ppls.data.Folds;
import io.ppls.design.Basis;
import io.ppls.design.Blocks;
import io.ppls.design.DesignCosts;
import io.ppls.pool.Compute;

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
  /** What one batch or kernel may hold, in doubles, before its size starts to matter. */
  static final double SMALL_MEMORY = 2e6;

  /** What least squares may take beyond the rank, to resolve its penalty. */
  static final int EXTRA_STEPS = 1000;

  public static Problem of(Dataset data, FitSettings settings, Folds folds) {
    Basis basis = settings.features().basis();
    return new Problem(data, settings, folds, false, basis.blocks(data), basis.costs(data));
  }

  /** The problem of finding every fold's model at one cell of the grid. */
  public Problem foldModelsAt(double lambda, int components) {
    return new Problem(
        data, settings.at(new double[] {lambda}, components), folds, true, blocks, costs);
  }

  /** Of all rows. Throws a JobException for a value that no fit can use. */
  public ColumnSummary checkedSummary(Compute compute) {
    ColumnSummary summary = ColumnSummary.of(data, data.allRows(), compute);
    DataCheck.require(
        data,
        summary,
        settings.features().preprocessing().fillsGaps(),
        settings.features().ignoresUnits());
    return summary;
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

  /** The folds of all repeats, and the refit. */
  public int splits() {
    return folds.count() + 1;
  }

  public long fits() {
    return (long) splits() * lambdas();
  }

  /** The columns that the model is linear in. */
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

  /** Whether no fold may be able to share the preprocessing of all rows. */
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

  /** The errors of one trial: one per response and component count, from none. */
  int errorCells() {
    return (components() + 1) * responses();
  }
}
