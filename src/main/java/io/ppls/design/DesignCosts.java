package io.ppls.design;

/**
 * Estimates of a design's time and memory, made before it is built. The unit of time is one
 * multiply-add inside a matrix product, and the constants give other kinds of work in that unit.
 */
public interface DesignCosts {
  /** A multiply-add of a dot product, which waits on the cache. */
  double STREAMED = 5;

  /** A multiply-add on a sparse row, or in a banded solve. */
  double SCALAR = 16;

  /** Packing or transposing one value. */
  double PACKED = 8;

  /** Reading one value from memory into a slab. */
  double EXPANDED = 24;

  /** The cost of a multiply-add when a dense matrix multiplies {@code together} vectors at once. */
  static double dense(double together) {
    return together < 4 ? STREAMED : 1 + PACKED / together;
  }

  int nonZerosPerRow();

  /** The cost of a multiply-add when the design multiplies {@code together} vectors at once. */
  double multiplyAdd(double together);

  /** The cost of one row of Z M Z', if the penalty stores {@code penaltyValues} values. */
  double innerProducts(int rows, double penaltyValues);

  /** The heap that one expanded row takes, in doubles. */
  double valuesPerRow();

  /** The heap for building and holding one thread's slab, in doubles. */
  double slabValues(int rows, boolean forGram);

  /** The heap for multiplying one slab by {@code vectors} vectors, in doubles. */
  double productValues(int rows, double vectors);

  /** The temporary heap for computing Z M Z', in doubles. */
  double innerProductValues(int rows, int threads);
}
