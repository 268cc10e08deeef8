package io.ppls.engine;

import io.ppls.linalg.DominantEigenvector;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;

/**
 * A direction proposed for a path's next component.
 *
 * @param source the residual that it was made from
 * @param responseSize the norm of the responses behind that residual, which sets its rounding
 *     error; 0 if the direction does not come from the responses
 */
record Candidate(Trajectory path, double[] source, double[] direction, double responseSize) {
  /** Mixes one direction per response into the one of greatest squared covariance. */
  static Candidate dominant(Trajectory path, double[][] directions) {
    double[][] residuals = path.residuals;
    double[] squares = path.trial.training().total.responseSquares();
    if (residuals.length == 1) {
      return new Candidate(path, residuals[0], directions[0], Math.sqrt(squares[0]));
    }
    double[] weights = path.trial.responseWeights();
    double[][] gains = Matrices.zeros(residuals.length, residuals.length);
    for (int r = 0; r < gains.length; r++) {
      for (int s = 0; s <= r; s++) {
        gains[r][s] = weights[r] * weights[s] * Vectors.dot(residuals[r], directions[s]);
        gains[s][r] = gains[r][s];
      }
    }
    double[] mix = DominantEigenvector.of(gains);
    Vectors.multiply(weights, mix);
    double size = 0;
    for (int r = 0; r < mix.length; r++) {
      size += Math.abs(mix[r]) * Math.sqrt(squares[r]);
    }
    return new Candidate(
        path, Vectors.combine(mix, residuals), Vectors.combine(mix, directions), size);
  }
}
