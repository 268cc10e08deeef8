package io.ppls.linalg;

/** The few loops that nearly all arithmetic runs in. Each sums in a fixed order. */
interface Kernels {
  int TILE_ROWS = 6;

  /** They are chosen at the first arithmetic. The JIT can inline calls through a constant. */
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

  /** Writes the dot products of x with four rows, from the first, to out. */
  void dots4(double[][] rows, int first, double[] x, double[] out, int at);

  /** Adds four rows, from the first, each times its factor, to y. */
  void addScaled4(double[] factors, int at, double[][] rows, int first, double[] y);

  int tileColumns();

  /** Copies a tile's width of so many rows of b, from (row, column), end to end into the panel. */
  void pack(double[][] b, int row, int column, int depth, double[] panel);

  /**
   * Adds one tile of a matrix product to c, at (cRow, cColumn).
   *
   * @param a its rows from aRow, and columns from aColumn, are the left factor; past its end the
   *     last row repeats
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
