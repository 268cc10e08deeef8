package io.ppls.linalg;

import io.ppls.pool.Compute;
import org.jspecify.annotations.Nullable;

/** A symmetric matrix that is multiplied at every step, and so is packed into panels only once. */
public final class PackedMatrix {
  /** A larger matrix is not worth holding twice. */
  private static final int MOST_ROWS = 2048;

  /** For no more vectors than this, it is faster to pack them than to pack a large matrix. */
  private static final int FEW_VECTORS = 16;

  private final double[][] rows;

  /** Null until a product has enough vectors to use them. */
  private double @Nullable [][] panels;

  public PackedMatrix(double[][] rows) {
    this.rows = rows;
  }

  /** The doubles that it needs besides the rows, if a product has up to {@code vectors} vectors. */
  public static double memory(int size, double vectors) {
    return isPacked(size, vectors) ? (size + 1.0) * (size + 32) : 0;
  }

  public double[][] rows() {
    return rows;
  }

  /** vectors * matrix, as [vector][column]. */
  public double[][] times(double[][] vectors, Compute compute) {
    if (rows.length > MOST_ROWS && vectors.length <= FEW_VECTORS) {
      return Products.dots(vectors, rows, compute);
    }
    if (!isPacked(rows.length, vectors.length)) {
      return Products.timesSymmetric(vectors, rows, compute);
    }
    double[][] products = Matrices.zeros(vectors.length, rows.length);
    new TiledProduct(vectors, panels(), TiledProduct.Layout.PACKED, rows.length, products)
        .add(compute);
    return products;
  }

  private synchronized double[][] panels() {
    if (panels == null) {
      panels = TiledProduct.panels(rows);
    }
    return panels;
  }

  private static boolean isPacked(int size, double vectors) {
    return vectors >= Products.FEW_ROWS && size <= MOST_ROWS;
  }
}
