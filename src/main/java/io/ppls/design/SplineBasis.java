package io.ppls.design;

import io.ppls.data.ColumnSummary;
import io.ppls.data.Dataset;
import io.ppls.data.Predictors;
import io.ppls.linalg.Vectors;
import java.util.List;
import java.util.stream.IntStream;

/** Each predictor's B-splines in turn. */
record SplineBasis(Spline.Shape shape) implements Basis {
  @Override
  public String inWords() {
    return shape.spacing() == Spline.Spacing.EVEN ? "splines" : "splines at quantiles";
  }

  @Override
  public int size() {
    return shape.size();
  }

  @Override
  public boolean drawsCurves() {
    return true;
  }

  @Override
  public DesignCosts costs(Dataset data) {
    return new SparseDesign.Costs(
        blocks(data).columns(),
        data.predictors().count() * shape.support() + data.categories().size(),
        data.predictors().count() + data.categories().size());
  }

  /** Equally spaced knots move only if a fold holds out one end of a predictor's range. */
  @Override
  public double shareRelearning(int predictors, int folds) {
    return shape.spacing() == Spline.Spacing.QUANTILES
        ? 1
        : 1 - Math.pow(1 - 1.0 / folds, 2.0 * predictors);
  }

  /**
   * Together the folds hold out two extremes of each predictor, and each changes a row and a column
   * of blocks.
   */
  @Override
  public double shareRebuilt(double relearning) {
    return shape.spacing() == Spline.Spacing.QUANTILES ? 1 : Math.min(1, 4 / relearning);
  }

  @Override
  public Design learn(Dataset data, int[] trainingRows, ColumnSummary summary) {
    List<Spline> splines =
        IntStream.range(0, data.predictors().count())
            .mapToObj(j -> spline(data.predictors(), j, trainingRows, summary))
            .toList();
    return new SparseDesign(
        data, new Terms(splines.size(), splines, Indicators.of(data, trainingRows)));
  }

  private Spline spline(Predictors predictors, int j, int[] rows, ColumnSummary summary) {
    double least = summary.minimums()[j];
    if (summary.isConstant(j)) {
      return Spline.even(least, least, shape);
    }
    return switch (shape.spacing()) {
      case EVEN -> Spline.even(least, summary.maximums()[j], shape);
      case QUANTILES ->
          Spline.atQuantiles(Vectors.of(rows.length, i -> predictors.get(rows[i], j)), shape);
    };
  }
}
