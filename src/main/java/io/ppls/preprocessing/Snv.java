package io.ppls.preprocessing;

import io.ppls.linalg.Vectors;

/** Standard normal variate: mean 0 and variance 1 along the row. A flat row becomes zeros. */
record Snv(Polynomials level) implements Preprocessor.Stateless {
  static Snv of(Step step, int width) {

    step.requireWidth(width, 3);
    return new Snv(Polynomials.upTo(0, width));
  }

  @Override
  public void apply(double[] row) {
    level.removeFrom(row);
    double deviation = Math.sqrt(Vectors.dot(row, row) / (row.length - 1));
    Vectors.scale(deviation > 0 ? 1 / deviation : 1, row);
  }
}
