package io.ppls.features;

import io.ppls.data.Predictors;

/** A preprocessing step, before it has learned anything from data. */
public sealed interface Step {
  /** Learns from the given rows only. */
  RowTransform learn(Predictors predictors, int[] rows);

  /** If not, it is the same for every fold. */
  default boolean dependsOnRows() {
    return this instanceof FillGaps || this instanceof Msc;
  }

  /** A Savitzky-Golay filter, which is worked out when it is needed. */
  record Filter(int window, int degree, int derivative) implements Step {
    @Override
    public RowTransform learn(Predictors predictors, int[] rows) {
      return SavitzkyGolay.of(window, degree, derivative);
    }
  }

  /** Has nothing to learn. */
  record Fixed(RowTransform transform) implements Step {
    @Override
    public RowTransform learn(Predictors predictors, int[] rows) {
      return transform;
    }
  }

  /** Learns each column's mean, to fill its gaps with. */
  record FillGaps() implements Step {
    @Override
    public RowTransform learn(Predictors predictors, int[] rows) {
      return new RowTransform.FillGaps(predictors.meansOfPresentValues(rows));
    }
  }

  /** Learns the mean spectrum. */
  record Msc() implements Step {
    @Override
    public RowTransform learn(Predictors predictors, int[] rows) {
      return new RowTransform.Msc(predictors.meansOfPresentValues(rows));
    }
  }
}
