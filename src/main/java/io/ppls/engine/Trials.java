package io.ppls.engine;

import static io.ppls.error.ErrorCode.INVALID_PENALTY;

import io.ppls.engine.FitSettings.Method;
import io.ppls.engine.FitSettings.Penalty;
import io.ppls.error.JobException;
import io.ppls.features.Metric;
import io.ppls.linalg.BandCholesky;
import io.ppls.linalg.BandMatrix;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Makes trials, factoring each lambda's penalty once if it is the same for every fold. */
final class Trials {
  /** Keeps an uncorrelated column's penalty finite. */
  private static final double LEAST_SQUARED_CORRELATION = 1e-12;

  /**
   * Least squares runs the recurrence to convergence, so there M only has to make that quick. It
   * does if it is nearly the inverse of K.
   */
  private static final double PRECONDITIONER_WEIGHT = 1e6;

  private final FitSettings settings;
  private final Compute compute;
  private final List<Optional<BandCholesky>> fixedFactors;

  Trials(FitSettings settings, Compute compute) {
    this.settings = settings;
    this.compute = compute;
    this.fixedFactors =
        settings.penalty() instanceof Penalty.Fixed fixed
            ? compute.map(
                settings.lambdas().length, i -> factor(fixed.matrix(), settings.lambdas()[i]))
            : List.of();
  }

  /** The trials of one fold, for the lambdas from one index up to another. */
  List<Trial> of(Training training, int from, int to) {
    BandMatrix penalty = penalty(training);
    double[] scales = settings.scalesColumns() ? training.scales() : null;
    double[] weights = Vectors.filled(training.responseMeans.length, 1);
    if (settings.scaleResponses() || settings.method() == Method.LEAST_SQUARES) {
      Vectors.divide(training.responseScales(), weights);
    }
    List<Trial> trials = new ArrayList<>();
    for (int i = from; i < to; i++) {
      double lambda = settings.lambdas()[i];
      Optional<BandCholesky> factor =
          fixedFactors.isEmpty() ? factor(penalty, lambda) : fixedFactors.get(i);
      Metric metric = new Metric(scales, factor.orElse(null));
      trials.add(
          new Trial(training, i, lambda, factor.isPresent() ? penalty : null, metric, weights));
    }
    return trials;
  }

  private @Nullable BandMatrix penalty(Training training) {
    if (settings.penalty() instanceof Penalty.Correlation) {
      return BandMatrix.diagonal(
          Vectors.of(training.means.length, j -> 1 / squaredCorrelation(training, j) - 1));
    }
    return settings.penalty() instanceof Penalty.Fixed fixed ? fixed.matrix() : null;
  }

  /** The mean over the responses. */
  private static double squaredCorrelation(Training training, int column) {
    double sum = 0;
    for (int r = 0; r < training.cross.length; r++) {
      double spread = training.spreads[column] * training.responseSpreads[r];
      sum += spread > 0 ? training.cross[r][column] * training.cross[r][column] / spread : 0;
    }
    return Math.max(LEAST_SQUARED_CORRELATION, Math.min(1, sum / training.cross.length));
  }

  private Optional<BandCholesky> factor(@Nullable BandMatrix penalty, double lambda) {
    if (penalty == null || lambda == 0) {
      return Optional.empty();
    }
    boolean preconditionsOnly = settings.method() == Method.LEAST_SQUARES;
    double weight = preconditionsOnly ? preconditionerWeight(penalty) : lambda;
    if (preconditionsOnly && settings.isSpline() && penalty.size() <= Shape.SPARE_STEPS) {
      // The system is singular, and a larger weight would magnify errors in its null space.
      weight = Math.min(weight, settings.blockSize() * lambda);
    }
    return Optional.of(
        BandCholesky.ofIdentityPlus(weight, penalty, compute)
            .orElseThrow(() -> notPositiveDefinite(penalty, lambda, preconditionsOnly)));
  }

  private double preconditionerWeight(BandMatrix penalty) {
    double largest =
        settings.penalty() instanceof Penalty.Correlation ? 1 : penalty.largestDiagonal();
    return PRECONDITIONER_WEIGHT / (largest > 0 ? largest : 1);
  }

  private JobException notPositiveDefinite(
      BandMatrix penalty, double lambda, boolean leastSquares) {
    if (leastSquares) {
      return new JobException(
          INVALID_PENALTY,
          "LEAST_SQUARES needs a positive semidefinite K, and penalty.matrix is indefinite. Correct the matrix, or use PLS.");
    }
    boolean indefinite =
        BandCholesky.ofIdentityPlus(preconditionerWeight(penalty), penalty, compute).isEmpty();
    return new JobException(
        INVALID_PENALTY,
        indefinite
            ? "penalty.matrix is indefinite: I + lambda * K is not positive definite at lambda = %s. Correct the matrix, or use smaller lambdas."
            : "At lambda = %s, I + lambda * K is singular to double precision. Use smaller lambdas, or a lower order.",
        lambda);
  }
}
