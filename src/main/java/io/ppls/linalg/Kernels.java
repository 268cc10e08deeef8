package io.ppls.linalg;

/** The inner loops of all arithmetic: kernels as in BLAS. Each sums in a fixed order. */
interface Kernels {
  int TILE_ROWS = 6;

  /** The kernels in use, chosen at the first arithmetic. A constant lets the JIT inline them. */
  Kernels KERNELS =
      "scalar".equals(System.getProperty(Vectors.KERNELS_PROPERTY)) ? new ScalarKernels() : best();

  /** The Vector API if the JVM was started with it and the processor suits it, else plain loops. */
  static Kernels best() {
    boolean available = ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent();
    return available && VectorKernels.isAccelerated() ? new VectorKernels() : new ScalarKernels();
  }

  String name();

  double dot(double[] x, int xFrom, double[] y, int yFrom, int length);

  /** y += factor * x. */
  void addScaled(double factor, double[] x, int xFrom, double[] y, int yFrom, int length);

  /** x = factor * x + amount. */
  void scaleAndShift(double factor, double amount, double[] x);

  /** out[at + k] = rows[first + k] . x, for k from 0 to 3. */
  void dots4(double[][] rows, int first, double[] x, double[] out, int at);

  /** y += factors[at + k] * rows[first + k], for k from 0 to 3. */
  void addScaled4(double[] factors, int at, double[][] rows, int first, double[] y);

  int tileColumns();

  /** Copies {@code depth} rows of b, one tile wide, from (row, column) into the panel. */
  void pack(double[][] b, int row, int column, int depth, double[] panel);

  /**
   * Adds one tile of a matrix product to c, at (cRow, cColumn).
   *
   * @param a the left factor, read from (aRow, aColumn); its last row stands in for any beyond it
   * @param panel the right factor: depth rows of {@link #tileColumns} values, end to end
   */
  void addTile(
      double[][] a,
      int aRow,
      int aColumn,
      double[] panel,
      int depth,
      double[][] c,
      int cRow,
      int cColumn);
}
