package io.ppls.engine;

import io.ppls.data.ColumnSummary;
import io.ppls.data.DataCheck;
import io.ppls.data.Dataset;
import io.ppls.design.Basis;
import io.ppls.kernel.KernelFunction;
import io.ppls.pool.Compute;
import io.ppls.preprocessing.Preprocessing;

/**
 * The way from a row's inputs to what a model is linear in, before anything is learned.
 *
 * @param scale whether predictors are divided by their standard deviations
 */
public record Features(
    Preprocessing preprocessing, Basis basis, boolean scale, KernelFunction kernel) {
  /** Whether a model is linear in the preprocessed predictors. */
  public boolean isLinear() {
    return kernel.allowsWeights() && !basis.drawsCurves();
  }

  public boolean scalesColumns() {
    return scale && !basis.ignoresUnits();
  }

  /** If so, every predictor counts, however little it varies in its own units. */
  public boolean ignoresUnits() {
    return scale || basis.ignoresUnits();
  }

  /** Whether a row's similarity to another depends on the means or spreads of the training rows. */
  public boolean learnsSimilarities() {
    return scalesColumns() || kernel.dependsOnCenter();
  }

  /** Summarises all rows, and throws a JobException for a value that these features cannot take. */
  public ColumnSummary checkedSummary(Dataset data, Compute compute) {
    ColumnSummary summary = ColumnSummary.of(data, data.allRows(), compute);
    DataCheck.require(data, summary, preprocessing.fillsGaps(), ignoresUnits());
    return summary;
  }
}
