package io.ppls.design;

import io.ppls.data.ColumnSummary;
import io.ppls.data.Dataset;

/**
 * How predictors become design columns. Callers ask for its properties, and never test its class.
 */
public sealed interface Basis permits LinearBasis, SplineBasis {
  static Basis linear() {
    return new LinearBasis();
  }

  static Basis splines(Spline.Shape shape) {
    return new SplineBasis(shape);
  }

  /** Describes the basis in a candidate's name. It is empty for the linear basis. */
  default String inWords() {
    return "";
  }

  /** Design columns per predictor. */
  int size();

  /** Whether each predictor gets a curve, so that neighbouring columns belong to one predictor. */
  boolean drawsCurves();

  /** Whether a predictor's units make no difference, so that scaling has no effect. */
  default boolean ignoresUnits() {
    return drawsCurves();
  }

  /** Whether a predictor's columns add up to 1 in every row. */
  default boolean sumsToOne() {
    return drawsCurves();
  }

  /** What a design of this basis and the dataset's categories would cost. */
  DesignCosts costs(Dataset data);

  /** The expected share of the folds whose knots differ from those of all rows. */
  double shareRelearning(int predictors, int folds);

  /**
   * The expected share of the Gram matrix that changes in each of {@code relearning} such folds.
   */
  default double shareRebuilt(double relearning) {
    return 1;
  }

  /**
   * Builds the design of all rows, with the knots and means of the training rows.
   *
   * @param summary the summary of the training rows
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
