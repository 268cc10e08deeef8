package io.ppls.design;

import io.ppls.data.ColumnSummary;
import io.ppls.data.Dataset;

/**
 * How predictors become design columns, before anything is learned. Ask it; never test its kind.
 */
public sealed interface Basis permits LinearBasis, SplineBasis {
  static Basis linear() {
    return new LinearBasis();
  }

  static Basis splines(Spline.Shape shape) {
    return new SplineBasis(shape);
  }

  /** For a name; empty for the predictors as they are. */
  default String inWords() {
    return "";
  }

  /** Design columns per predictor. */
  int size();

  /** If so, neighbouring columns lie along one predictor, and not across the predictors. */
  boolean drawsCurves();

  /** If so, a predictor's units change nothing, so scaling has no effect. */
  default boolean ignoresUnits() {
    return drawsCurves();
  }

  /** Whether a predictor's columns add up to 1 in every row. */
  default boolean sumsToOne() {
    return drawsCurves();
  }

  /** What a design of this basis and the dataset's categories would cost. */
  DesignCosts costs(Dataset data);

  /** The expected share of so many folds that learn other terms than all rows do. */
  double shareRelearning(int predictors, int folds);

  /** The expected share of the Gram matrix that changes in each of so many such folds. */
  default double shareRebuilt(double relearning) {
    return 1;
  }

  /**
   * The design of all rows, as the training rows shape it.
   *
   * @param summary of the training rows
   */
  Design learn(Dataset data, int[] trainingRows, ColumnSummary summary);

  default Blocks blocks(Dataset data) {
    return new Blocks(
        data.predictors().count(),
        size(),
        sumsToOne(),
        data.categories().stream().mapToInt(category -> category.levels().size()).toArray());
  }
}
