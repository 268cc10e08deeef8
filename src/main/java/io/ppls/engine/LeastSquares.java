package io.ppls.engine;

import static io.ppls.error.ErrorCode.NUMERICAL_RANGE;

import io.ppls.error.JobException;
import io.ppls.linalg.BandMatrix;
import io.ppls.linalg.Vectors;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What least squares adds to the recurrence: the penalty joins the system, and only the end counts.
 */
final class LeastSquares {
  private static final double EPSILON = Math.ulp(1.0);

  private LeastSquares() {}

  /** What rounding in the penalty's products so far can add to a direction's gain. */
  static double penaltyError(Candidate candidate) {
    Trajectory path = candidate.path();
    if (path.trial.penalty() == null) {
      return 0;
    }
    double[] weights = candidate.direction().clone();
    double[] reach = path.reach().clone();
    path.trial.metric().multiplyByScales(weights);
    path.trial.metric().multiplyByScales(reach);
    double[][] rows = path.trial.penalty().rows();
    double sum = 0;
    for (int j = 0; j < weights.length; j++) {
      sum += Math.abs(weights[j] * rows[j][rows[j].length - 1]) * reach[j];
    }
    return 2
        * EPSILON
        * path.trial.training().count
        * path.trial.lambda()
        * sum
        * candidate.responseSize();
  }

  /** The penalty weighs scaled coefficients against the mean, not the sum, of squared residuals. */
  static void addPenalty(Trial trial, double[] direction, double[] image) {
    if (trial.penalty() != null) {
      double[] scaled = direction.clone();
      trial.metric().multiplyByScales(scaled);
      double[] product = trial.penalty().times(scaled);
      trial.metric().multiplyByScales(product);
      Vectors.addScaled(trial.training().count * trial.lambda(), product, image);
    }
  }

  /** Leaves the path with one direction per response: its coefficients. */
  static void finish(Trajectory path, FitSettings settings) {
    if (path.state == Trajectory.State.OPEN && path.length() < path.residuals[0].length) {
      throw new JobException(
          NUMERICAL_RANGE,
          "LEAST_SQUARES did not converge at lambda = %s. Use another lambda, a lower order, or PLS.",
          path.trial.lambda());
    }
    path.collapse();
    BandMatrix penalty = path.trial.penalty();
    if (settings.isSpline() && (penalty == null || penalty.isBlockDiagonal(settings.blockSize()))) {
      for (double[] coefficients : path.directions(path.length())) {
        centreFreeBlocks(coefficients, penalty, settings.blockSize());
      }
    }
  }

  /**
   * A predictor's splines sum to 1, so a constant added to their coefficients fits the same. If it
   * is not penalised either, the shortest solution has none, and what is there is rounding error.
   */
  private static void centreFreeBlocks(
      double[] coefficients, @Nullable BandMatrix penalty, int size) {
    double[] cost =
        penalty == null
            ? new double[coefficients.length]
            : penalty.times(Vectors.filled(coefficients.length, 1));
    double negligible = penalty == null ? 0 : 16 * EPSILON * penalty.largestDiagonal();
    for (int from = 0; from < coefficients.length; from += size) {
      if (Vectors.norm(Arrays.copyOfRange(cost, from, from + size)) <= negligible) {
        double[] block = Arrays.copyOfRange(coefficients, from, from + size);
        Vectors.shift(-Vectors.mean(block), block);
        System.arraycopy(block, 0, coefficients, from, size);
      }
    }
  }
}
