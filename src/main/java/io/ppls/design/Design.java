package io.ppls.design;

import io.ppls.data.Dataset;
import io.ppls.data.Fold;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.penalty.Metric;
import io.ppls.pool.Compute;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * The design matrix Z, less an origin. It is never stored whole: rows are expanded a slab at a
 * time. W is the diagonal matrix of the rows' weights.
 */
public sealed interface Design permits DenseDesign, SparseDesign {
  /** A block of rows of Z that is small enough to stay in the cache. */
  interface Slab {
    int[] rows();

    /** [vector][row]: Z v for each vector. */
    double[][] times(double[][] vectors, Compute compute);

    /** out[i] += Z' factors[i]. */
    void addTransposeTimes(double[][] factors, double[][] out, Compute compute);

    /** Adds each column's sum of squares, with one weight per row of the slab. */
    void addSquares(double[] weights, double[] out);
  }

  Dataset data();

  Terms terms();

  int columns();

  int nonZerosPerRow();

  /** [column]: the value that was subtracted from the column. */
  double[] origin();

  /** Given each column's sum of squares, the size that its rounding errors are relative to. */
  double[] magnitudes(double[] squares, double meanWeight);

  /** Whether the column's values lie between 0 and 1, so that no row can dominate its sums. */
  boolean isBounded(int column);

  /** The column's value if it is constant, up to rounding, in the fold's training rows. */
  OptionalDouble constantIn(int column, Fold fold);

  /** Tells which folds would get other knots from their training rows. */
  Predicate<Fold> relearners();

  int rowsPerSlab();

  Slab slab(int[] rows);

  /** Returns one row as a new dense array. */
  double[] row(int row);

  /** Visits the rows slab by slab. A slab is valid only during its visit. */
  void scan(int[] rows, Consumer<Slab> visitor, Compute compute);

  /** Like {@link #scan}, and also returns the Gram matrix Z'W Z of the rows. */
  double[][] scanForGram(int[] rows, Consumer<Slab> visitor, Compute compute);

  /**
   * Whether the two Gram matrices have enough in common for {@link #scanToUpdateGram} to save work.
   */
  boolean resembles(Design other);

  /**
   * Like {@link #scanForGram}, but recomputes only what differs from another design's Gram matrix.
   */
  double[][] scanToUpdateGram(
      double[][] gram, Design other, int[] rows, Consumer<Slab> visitor, Compute compute);

  /** Z M Z' over all rows. */
  double[][] innerProducts(Metric metric, Compute compute);

  /** [vector][column]: Z' v over some rows, for vectors with one entry per row of the design. */
  default double[][] transposeTimes(double[][] vectors, int[] rows, Compute compute) {
    double[][] products = Matrices.zeros(vectors.length, columns());
    scan(
        rows,
        slab ->
            slab.addTransposeTimes(
                Matrices.of(vectors.length, i -> Vectors.pick(vectors[i], slab.rows())),
                products,
                compute),
        compute);
    return products;
  }

  /** [row][column]: all rows, centred and then whitened by the metric. */
  default double[][] whitenedRows(double[] center, Metric metric, Compute compute) {
    double[][] rows = new double[data().rowCount()][];
    compute.forEachRow(
        rows.length,
        i -> {
          rows[i] = row(i);
          Vectors.subtract(center, rows[i]);
          metric.whiten(rows[i]);
        });
    return rows;
  }
}
