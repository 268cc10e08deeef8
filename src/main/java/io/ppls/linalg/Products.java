package io.ppls.linalg;

import io.ppls.pool.Compute;

/** Matrix products. A result does not depend on how the work is split among threads. */
public final class Products {
  /** With fewer rows than this, most of a tile would be padding. */
  static final int FEW_ROWS = 4;

  /** A multiply-add that waits for the cache takes this many times as long as one in a tile. */
  private static final double STREAMING_COST = 5;

  private Products() {}

  /** c += a * b. */
  public static void add(double[][] a, double[][] b, double[][] c, Compute compute) {
    if (a.length >= FEW_ROWS) {
      new TiledProduct(a, b, TiledProduct.Layout.PLAIN, b.length, c).add(compute);
      return;
    }
    for (int i = 0; i < a.length; i++) {
      Vectors.addRows(a[i], 0, b, 0, b.length, c[i]);
    }
  }

  /** a * transpose(b), as [row of a][row of b]. */
  public static double[][] dots(double[][] a, double[][] b, Compute compute) {
    if (a.length < FEW_ROWS || b.length < FEW_ROWS) {
      return dotsOneByOne(a, b, compute);
    }
    // Only the right factor is repacked, so it should be the smaller one.
    if (a.length < b.length) {
      return Matrices.transpose(dots(b, a, compute));
    }
    double[][] c = Matrices.zeros(a.length, b.length);
    new TiledProduct(a, b, TiledProduct.Layout.TRANSPOSED, a[0].length, c).add(compute);
    return c;
  }

  /** vectors * matrix, for a symmetric matrix. */
  public static double[][] timesSymmetric(double[][] vectors, double[][] matrix, Compute compute) {
    if (vectors.length < FEW_ROWS) {
      return dotsOneByOne(vectors, matrix, compute);
    }
    double[][] products = Matrices.zeros(vectors.length, matrix.length);
    add(vectors, matrix, products, compute);
    return products;
  }

  /** a * transpose(a). Only one triangle is computed. */
  public static double[][] selfDots(double[][] a, Compute compute) {
    double[][] c = Matrices.zeros(a.length, a.length);
    new TiledProduct(a, a, TiledProduct.Layout.TRANSPOSED, a[0].length, c).addUpper(compute);
    Matrices.mirrorUpper(c);
    return c;
  }

  private static double[][] dotsOneByOne(double[][] a, double[][] b, Compute compute) {
    double[][] c = Matrices.zeros(a.length, b.length);
    Ranges ranges =
        Ranges.forWork(
            b.length, b.length == 0 ? 0 : STREAMING_COST * a.length * b.length * b[0].length, 16);
    compute.forEach(
        ranges.count(),
        range -> {
          for (int i = 0; i < a.length; i++) {
            Vectors.dots(b, ranges.start(range), ranges.end(range), a[i], c[i]);
          }
        });
    return c;
  }
}
