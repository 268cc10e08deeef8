package io.ppls.penalty;

import io.ppls.linalg.BandMatrix;
import java.util.Arrays;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The matrix K in the penalty P = lambda K, over the predictors' design columns. */
public sealed interface Penalty {
  /**
   * Returns K, or null if it is zero.
   *
   * @param squaredCorrelations [column]: the squared correlation with the responses in the training
   *     rows
   */
  @Nullable BandMatrix matrix(Supplier<double[]> squaredCorrelations);

  /** Whether K depends on the training rows, and so differs between folds. */
  default boolean isLearned() {
    return false;
  }

  /** The number of values that a banded solve reads. */
  double storedValues(int columns);

  /** The typical size of K's entries, which fixed thresholds are divided by. */
  default double unit() {
    return 1;
  }

  record None() implements Penalty {
    @Override
    public @Nullable BandMatrix matrix(Supplier<double[]> squaredCorrelations) {
      return null;
    }

    @Override
    public double storedValues(int columns) {
      return 0;
    }
  }

  /** A matrix from the spec. */
  record Fixed(BandMatrix k) implements Penalty {
    @Override
    public BandMatrix matrix(Supplier<double[]> squaredCorrelations) {
      return k;
    }

    @Override
    public double storedValues(int columns) {
      return (double) k.storedValues();
    }

    @Override
    public double unit() {
      return k.largestDiagonal() > 0 ? k.largestDiagonal() : 1;
    }
  }

  /** A diagonal that favours predictors correlated with the responses. */
  record Correlation() implements Penalty {
    /** Keeps an uncorrelated column's penalty finite. */
    private static final double LEAST = 1e-12;

    @Override
    public BandMatrix matrix(Supplier<double[]> squaredCorrelations) {
      return BandMatrix.diagonal(
          Arrays.stream(squaredCorrelations.get())
              .map(square -> 1 / Math.max(LEAST, Math.min(1, square)) - 1)
              .toArray());
    }

    @Override
    public boolean isLearned() {
      return true;
    }

    @Override
    public double storedValues(int columns) {
      return columns;
    }
  }
}
