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
  /** A few rows of Z, few enough to stay in cache. */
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

  /** [column]: what was subtracted. */
  double[] origin();

  /** Given each column's sum of squares, the size that its rounding errors are relative to. */
  double[] magnitudes(double[] squares, double meanWeight);

  /** If so, the column's values lie between 0 and 1, and no row of it can swamp the others. */
  boolean isBounded(int column);

  /** The column's value, if it is the same but for rounding in all of the fold's training rows. */
  OptionalDouble constantIn(int column, Fold fold);

  /** Tells which folds would learn other terms from their training rows. */
  Predicate<Fold> relearners();

  int rowsPerSlab();

  Slab slab(int[] rows);

  /** A new array, with zeros and all. */
  double[] row(int row);

  /** Visits the rows slab by slab. A slab is good only during its visit. */
  void scan(int[] rows, Consumer<Slab> visitor, Compute compute);

  /** Scans, and returns Z'W Z over the rows. */
  double[][] scanForGram(int[] rows, Consumer<Slab> visitor, Compute compute);

  /** Whether enough of the other's Gram matrix would be the same to {@link #scanToMend} it. */
  boolean resembles(Design other);

  /** Like {@link #scanForGram}, but overwrites what differs in another design's over those rows. */
  double[][] scanToMend(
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

  /** [row][column]: all rows less a centre, where the metric's inner product is the plain one. */
  default double[][] whitenedRows(double[] center, Metric metric, Compute compute) {
    double[][] rows = new double[data().rowCount()][];
    compute.forEach(
        rows.length,
        i -> {
          rows[i] = row(i);
          Vectors.subtract(center, rows[i]);
          metric.whiten(rows[i]);
        });
    return rows;
  }
}
