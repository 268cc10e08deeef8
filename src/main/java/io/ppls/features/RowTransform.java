package io.ppls.features;

import io.ppls.linalg.Vectors;

/** A correction of one row of predictors, with whatever it learned from the training rows. */
public sealed interface RowTransform
    permits RowTransform.FillGaps, RowTransform.Snv, RowTransform.Msc, SavitzkyGolay {
  /** Overwrites the row. */
  void apply(double[] row);

  /** Replaces each missing value by its column's. */
  record FillGaps(double[] values) implements RowTransform {
    @Override
    public void apply(double[] row) {
      for (int j = 0; j < row.length; j++) {
        row[j] = Double.isNaN(row[j]) ? values[j] : row[j];
      }
    }
  }

  /** Standard normal variate: mean 0 and variance 1 along the row. A flat row becomes zeros. */
  record Snv() implements RowTransform {
    @Override
    public void apply(double[] row) {
      double deviation = Math.sqrt(Vectors.variance(row));
      Vectors.shift(-Vectors.mean(row), row);
      Vectors.scale(deviation > 0 ? 1 / deviation : 1, row);
    }
  }

  /**
   * Multiplicative scatter correction: undoes the row's offset and slope against a reference. A row
   * with no slope loses only its offset.
   */
  record Msc(double[] reference) implements RowTransform {
    @Override
    public void apply(double[] row) {
      double level = Vectors.mean(reference);
      Vectors.shift(-Vectors.mean(row), row);
      double products = 0;
      double squares = 0;
      for (int j = 0; j < row.length; j++) {
        products += (reference[j] - level) * row[j];
        squares += (reference[j] - level) * (reference[j] - level);
      }
      Vectors.scale(products != 0 ? squares / products : 1, row);
      Vectors.shift(level, row);
    }
  }
}
