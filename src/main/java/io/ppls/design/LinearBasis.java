package io.ppls.design;

import io.ppls.data.ColumnSummary;
import io.ppls.data.Dataset;
import java.util.List;

/** The predictors as they are. */
record LinearBasis() implements Basis {
  @Override
  public int size() {
    return 1;
  }

  @Override
  public boolean drawsCurves() {
    return false;
  }

  @Override
  public DesignCosts costs(Dataset data) {
    return new DenseDesign.Costs(blocks(data).columns());
  }

  @Override
  public double shareRelearning(int predictors, int folds) {
    return 0;
  }

  @Override
  public Design learn(Dataset data, int[] trainingRows, ColumnSummary summary) {
    return DenseDesign.of(
        data,
        new Terms(data.predictors().count(), List.of(), Indicators.of(data, trainingRows)),
        summary);
  }
}
