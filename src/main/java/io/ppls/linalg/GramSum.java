package io.ppls.linalg;

import io.ppls.pool.Compute;

/** Builds transpose(x) * x from a few rows of x at a time. */
public final class GramSum {
  private final double[][] gram;
  private double[][] columns;

  public GramSum(int size) {
    this.gram = Matrices.zeros(size, size);
    this.columns = Matrices.zeros(size, 0);
  }

  public void add(double[][] rows, Compute compute) {
    if (columns[0].length < rows.length) {
      columns = Matrices.zeros(gram.length, rows.length);
    }
    Matrices.transpose(rows, columns);
    new TiledProduct(columns, rows, TiledProduct.Layout.PLAIN, rows.length, gram).addUpper(compute);
  }

  public double[][] finish() {
    Matrices.mirrorUpper(gram);
    return gram;
  }
}
