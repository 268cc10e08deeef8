package io.ppls.solver;

import io.ppls.design.DesignCosts;
import io.ppls.linalg.DominantEigenvector;
import io.ppls.linalg.Lanczos;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;

/**
 * A direction proposed for a path's next component.
 *
 * @param source the residual that it was made from
 * @param responseSize the norm of the responses behind that residual, which sets its rounding
 *     error; 0 if the direction does not come from the responses
 */
public record ProposedDirection(
    ComponentPath path, double[] source, double[] direction, double responseSize) {
  /** With at most this many responses, it is quickest to form Y'X M X'Y explicitly. */
  private static final int FEW_RESPONSES = 24;

  public double sourceNorm() {
    return source == path.residuals()[0]
        ? Math.sqrt(path.residualSquares[0])
        : Vectors.norm(source);
  }

  /** The multiply-adds for combining one direction of the given length per response. */
  public static double combiningWork(int responses, double length) {
    double entries = (double) responses * length * DesignCosts.STREAMED;
    if (responses > FEW_RESPONSES) {
      return Lanczos.work(responses, 1, 2 * entries);
    }
    return (responses - 1) * (entries / 2 + 100.0 * responses * responses);
  }

  /** Combines the directions, [response][entry], into the one of greatest squared covariance. */
  static ProposedDirection dominant(ComponentPath path, double[][] directions, Compute compute) {
    double[][] residuals = path.residuals();
    double[] sizes = path.responseSizes();
    if (residuals.length == 1) {
      return new ProposedDirection(path, residuals[0], directions[0], sizes[0]);
    }
    double[] weights = path.responseWeights();
    double[] factors =
        residuals.length <= FEW_RESPONSES
            ? DominantEigenvector.of(gains(weights, residuals, directions))
            : DominantEigenvector.of(
                vector -> gainsTimes(vector, weights, residuals, directions),
                weights.length,
                compute);
    Vectors.multiply(weights, factors);
    double size = 0;
    for (int r = 0; r < factors.length; r++) {
      size += Math.abs(factors[r]) * sizes[r];
    }
    return new ProposedDirection(
        path, Vectors.combine(factors, residuals), Vectors.combine(factors, directions), size);
  }

  /** [response][response]: Y'X M X'Y. */
  private static double[][] gains(double[] weights, double[][] residuals, double[][] directions) {
    double[][] gains = Matrices.zeros(residuals.length, residuals.length);
    for (int r = 0; r < gains.length; r++) {
      for (int s = 0; s <= r; s++) {
        gains[r][s] = weights[r] * weights[s] * Vectors.dot(residuals[r], directions[s]);
        gains[s][r] = gains[r][s];
      }
    }
    return gains;
  }

  /** Multiplies by Y'X M X'Y without forming it, so the cost is linear in the responses. */
  private static double[] gainsTimes(
      double[] vector, double[] weights, double[][] residuals, double[][] directions) {
    double[] factors = vector.clone();
    Vectors.multiply(weights, factors);
    Vectors.dots(residuals, 0, residuals.length, Vectors.combine(factors, directions), factors);
    Vectors.multiply(weights, factors);
    return factors;
  }
}
