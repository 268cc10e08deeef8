package io.ppls.linalg;

import static io.ppls.linalg.Kernels.KERNELS;

import java.util.Arrays;

/**
 * A symmetric matrix with zeros far from the diagonal. Diagonal, block and full matrices are all
 * special cases.
 *
 * @param rows the lower triangle's rows, each from its first nonzero entry to the diagonal
 */
public record BandMatrix(double[][] rows) {
  public static BandMatrix diagonal(double[] values) {
    return new BandMatrix(Matrices.of(values.length, i -> new double[] {values[i]}));
  }

  public static BandMatrix lowerTriangleOf(double[][] matrix) {
    return new BandMatrix(
        Matrices.of(
            matrix.length,
            i -> {
              int first = 0;
              while (first < i && matrix[i][first] == 0) {
                first++;
              }
              return Arrays.copyOfRange(matrix[i], first, i + 1);
            }));
  }

  /** Adds rows and columns of zeros, up to the given size. */
  public BandMatrix padded(int size) {
    return size == size()
        ? this
        : new BandMatrix(Matrices.of(size, i -> i < size() ? rows[i] : new double[1]));
  }

  public int size() {
    return rows.length;
  }

  public long storedValues() {
    return Arrays.stream(rows).mapToLong(row -> row.length).sum();
  }

  public double largestDiagonal() {
    return Arrays.stream(rows).mapToDouble(row -> row[row.length - 1]).max().orElse(0);
  }

  public double[] times(double[] x) {
    double[] product = new double[x.length];
    for (int i = 0; i < rows.length; i++) {
      double[] row = rows[i];
      int first = i + 1 - row.length;
      product[i] = KERNELS.dot(row, 0, x, first, row.length);
      KERNELS.addScaled(x[i], row, 0, product, first, row.length - 1);
    }
    return product;
  }
}
