package io.ppls.linalg;

/** Plain loops, for a JVM without the Vector API. */
final class ScalarKernels implements Kernels {
  private static final int TILE_COLUMNS = 4;

  @Override
  public String name() {
    return "scalar";
  }

  @Override
  public double dot(double[] x, int xFrom, double[] y, int yFrom, int length) {
    double even = 0;
    double odd = 0;
    int i = 0;
    for (; i < length - 1; i += 2) {
      even += x[xFrom + i] * y[yFrom + i];
      odd += x[xFrom + i + 1] * y[yFrom + i + 1];
    }
    return i < length ? even + odd + x[xFrom + i] * y[yFrom + i] : even + odd;
  }

  @Override
  public void addScaled(double factor, double[] x, int xFrom, double[] y, int yFrom, int length) {
    for (int i = 0; i < length; i++) {
      y[yFrom + i] += factor * x[xFrom + i];
    }
  }

  @Override
  public void scaleAndShift(double factor, double amount, double[] x) {
    for (int i = 0; i < x.length; i++) {
      x[i] = factor * x[i] + amount;
    }
  }

  @Override
  public void dots4(double[][] rows, int first, double[] x, double[] out, int at) {
    for (int k = 0; k < 4; k++) {
      out[at + k] = dot(rows[first + k], 0, x, 0, rows[first].length);
    }
  }

  @Override
  public void addScaled4(double[] factors, int at, double[][] rows, int first, double[] y) {
    for (int k = 0; k < 4; k++) {
      addScaled(factors[at + k], rows[first + k], 0, y, 0, rows[first].length);
    }
  }

  @Override
  public int tileColumns() {
    return TILE_COLUMNS;
  }

  @Override
  public void pack(double[][] b, int row, int column, int depth, double[] panel) {
    for (int k = 0; k < depth; k++) {
      System.arraycopy(b[row + k], column, panel, k * TILE_COLUMNS, TILE_COLUMNS);
    }
  }

  @Override
  public void addTile(
      double[][] a,
      int aRow,
      int aColumn,
      double[] panel,
      int depth,
      double[][] c,
      int cRow,
      int cColumn) {
    for (int i = 0; i < TILE_ROWS; i++) {
      double[] left = a[Math.min(aRow + i, a.length - 1)];
      double sum0 = 0;
      double sum1 = 0;
      double sum2 = 0;
      double sum3 = 0;
      for (int k = 0; k < depth; k++) {
        double value = left[aColumn + k];
        sum0 += value * panel[k * TILE_COLUMNS];
        sum1 += value * panel[k * TILE_COLUMNS + 1];
        sum2 += value * panel[k * TILE_COLUMNS + 2];
        sum3 += value * panel[k * TILE_COLUMNS + 3];
      }
      double[] out = c[cRow + i];
      out[cColumn] += sum0;
      out[cColumn + 1] += sum1;
      out[cColumn + 2] += sum2;
      out[cColumn + 3] += sum3;
    }
  }
}
