package io.ppls.design;

/**
 * What working with a design takes, known before it is built. The unit of time is one multiply-add
 * inside a matrix product; the constants say what other kinds of work cost beside that.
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

  /** A multiply-add with a dense matrix that so many vectors share. */
  static double dense(double together) {
    return together < 4 ? STREAMED : 1 + PACKED / together;
  }

  int nonZerosPerRow();

  /** A multiply-add with the design that so many vectors share. */
  double multiplyAdd(double together);

  /** One row of the inner products of so many rows, under a penalty that stores so many values. */
  double innerProducts(int rows, double penaltyValues);

  /** The heap that one expanded row takes, in doubles. */
  double valuesPerRow();

  /** The heap that one thread's slab takes, in doubles, with what building it needs. */
  double slabValues(int rows, boolean forGram);

  /** The heap that multiplying a slab of some of the rows by so many vectors takes, in doubles. */
  double productValues(int rows, double vectors);

  /** The heap that finding the inner products of so many rows takes, beside them, in doubles. */
  double innerProductValues(int rows, int threads);
}
