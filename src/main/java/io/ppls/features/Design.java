package io.ppls.features;

import io.ppls.pool.Compute;
import java.util.function.Consumer;

/** The design matrix Z. It is never stored whole: rows are expanded a slab at a time. */
public sealed interface Design permits DenseDesign, SplineDesign {
  /** A few rows of Z, few enough to stay in cache. */
  interface Slab {
    int[] rows();

    /** [vector][row]: Z * v for each vector. */
    double[][] times(double[][] vectors, Compute compute);

    /** out[i] += transpose(Z) * weights[i]. */
    void addTransposeTimes(double[][] weights, double[][] out, Compute compute);

    void addSquares(double[] out);
  }

  Basis basis();

  int columns();

  int nonZerosPerRow();

  /** What was subtracted from each column. */
  double[] origin();

  /** Given each column's sum of squares, the size that its rounding errors are relative to. */
  double[] magnitudes(double[] squares);

  int rowsPerSlab();

  Slab slab(int[] rows);

  /** Visits the rows slab by slab. A slab is good only during its visit. */
  void scan(int[] rows, Consumer<Slab> visitor, Compute compute);

  /** Scans, and returns transpose(Z) * Z over the rows. */
  double[][] scanForGram(int[] rows, Consumer<Slab> visitor, Compute compute);

  /** Z * M * transpose(Z) over all rows. */
  double[][] kernel(Metric metric, Compute compute);
}
