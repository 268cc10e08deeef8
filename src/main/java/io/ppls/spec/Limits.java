package io.ppls.spec;

/**
 * The most that one job may ask for.
 *
 * @param maxBytes the size of the data after decompression
 * @param maxFolds the number of folds over all repeats
 * @param maxWork the planner's estimate, in multiply-adds
 */
public record Limits(
    long maxBytes,
    int maxRows,
    int maxColumns,
    int maxBasisSize,
    int maxLambdas,
    int maxComponents,
    int maxFolds,
    double maxWork) {

  /** For the command line, where memory is the only bound. */
  public static final Limits NONE =
      new Limits(
          Long.MAX_VALUE, 1 << 30, 1 << 26, 40_000, 1 << 20, 1 << 20, 1 << 30, Double.MAX_VALUE);

  public static final Limits DEFAULT =
      new Limits(8L << 30, 20_000_000, 1_000_000, 1_000, 1_000, 1_000, 1_000_000, 1e15);

  public void requireSize(long bytes) {
    SpecCheck.withinLimit((double) bytes, (double) maxBytes, "bytes of data", "limits.bytes");
  }
}
