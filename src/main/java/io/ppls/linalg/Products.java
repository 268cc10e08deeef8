package io.ppls.linalg;

import io.ppls.pool.Compute;

/** Matrix products. A result does not depend on how the work is split among threads. */
public final class Products {
  /** With fewer rows than this, most of a tile would be padding. */
  private static final int FEW_ROWS = 4;

  private static final int ROWS_PER_TASK = 256;

  private Products() {}

  /** c += a * b. */
  public static void add(double[][] a, double[][] b, double[][] c, Compute compute) {
    if (a.length >= FEW_ROWS) {
      new TiledProduct(a, b, TiledProduct.Layout.PLAIN, b.length, c).add(compute);
      return;
    }
    for (int k = 0; k < b.length; k++) {
      for (int i = 0; i < a.length; i++) {
        Vectors.addScaled(a[i][k], b[k], c[i]);
      }
    }
  }

  /** a * transpose(b): the dot product of each row of a with each row of b. */
  public static double[][] dots(double[][] a, double[][] b, Compute compute) {
    if (Math.min(a.length, b.length) < FEW_ROWS) {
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

  /** a * transpose(a), for half the work. */
  public static double[][] selfDots(double[][] a, Compute compute) {
    double[][] c = Matrices.zeros(a.length, a.length);
    new TiledProduct(a, a, TiledProduct.Layout.TRANSPOSED, a[0].length, c).addUpper(compute);
    Matrices.mirrorUpper(c);
    return c;
  }

  private static double[][] dotsOneByOne(double[][] a, double[][] b, Compute compute) {
    double[][] c = Matrices.zeros(a.length, b.length);
    Ranges ranges = Ranges.ofSize(b.length, ROWS_PER_TASK);
    compute.forEach(
        ranges.count(),
        range -> {
          for (int j = ranges.start(range); j < ranges.end(range); j++) {
            for (int i = 0; i < a.length; i++) {
              c[i][j] = Vectors.dot(a[i], b[j]);
            }
          }
        });
    return c;
  }
}
