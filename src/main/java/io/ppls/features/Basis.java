package io.ppls.features;

import io.ppls.pool.Compute;

/** Turns rows of predictors into rows of design columns. */
public sealed interface Basis permits Basis.Linear, SplineBasis, KernelBasis {
  /** May return the rows it was given. */
  double[][] expand(double[][] rows, Compute compute);

  /** The predictors as they are. */
  record Linear() implements Basis {
    @Override
    public double[][] expand(double[][] rows, Compute compute) {
      return rows;
    }
  }
}
