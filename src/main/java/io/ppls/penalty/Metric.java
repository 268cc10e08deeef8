package io.ppls.penalty;

import io.ppls.linalg.BandCholesky;
import io.ppls.linalg.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * The inner product that scaling and a penalty give to rows: x' M z, where M = D inverse(I + P) D
 * and D divides by the scales. All methods overwrite their argument.
 *
 * @param scales null if the columns are not scaled
 * @param factor the Cholesky factor of I + P; null if P is zero
 */
public record Metric(double @Nullable [] scales, @Nullable BandCholesky factor) {

  public Metric withoutPenalty() {
    return new Metric(scales, null);
  }

  /** x = M x. */
  public void apply(double[] x) {
    whiten(x);
    toWeights(x);
  }

  /** Applies M to each column of a matrix. The metric must have no scales. */
  public void applyToColumns(double[][] matrix) {
    if (scales != null) {
      throw new IllegalStateException("Only splines come as columns, and they are never scaled.");
    }
    if (factor != null) {
      factor.solveColumns(matrix);
    }
  }

  /** Transforms a row so that its inner products under M become ordinary dot products. */
  public void whiten(double[] row) {
    divideByScales(row);
    if (factor != null) {
      factor.solveLower(row);
    }
  }

  /** The transpose of {@link #whiten}: maps weights on whitened rows to weights on plain ones. */
  public void toWeights(double[] weights) {
    if (factor != null) {
      factor.solveUpper(weights);
    }
    divideByScales(weights);
  }

  public void multiplyByScales(double[] x) {
    if (scales != null) {
      Vectors.multiply(scales, x);
    }
  }

  private void divideByScales(double[] x) {
    if (scales != null) {
      Vectors.divide(scales, x);
    }
  }
}
