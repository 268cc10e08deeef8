package io.ppls.engine;

import static io.ppls.error.ErrorCode.INVALID_PENALTY;

import io.ppls.design.Basis;
import io.ppls.design.Blocks;
import io.ppls.error.JobException;
import io.ppls.linalg.BandCholesky;
import io.ppls.linalg.BandMatrix;
import io.ppls.linalg.Vectors;
import io.ppls.penalty.Metric;
import io.ppls.pool.Compute;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Makes trials, factoring each lambda's penalty once if it is the same for every fold. */
final class Trials {
  /**
   * Least squares runs to convergence, so its M is only a preconditioner. With this large weight on
   * the penalty, M is nearly the inverse of K, which makes convergence quick.
   */
  private static final double PRECONDITIONER_WEIGHT = 1e6;

  private final FitSettings settings;
  private final Blocks blocks;
  private final Compute compute;
  private final @Nullable BandMatrix fixedPenalty;
  private final List<Optional<BandCholesky>> fixedFactors;

  Trials(Problem problem, Compute compute) {
    this.settings = problem.settings();
    this.blocks = problem.blocks();
    this.compute = compute;
    this.fixedPenalty = settings.penalty().isLearned() ? null : penalty(() -> new double[0]);
    this.fixedFactors =
        compute.map(problem.lambdas(), i -> factor(fixedPenalty, settings.lambdas()[i]));
  }

  /** The trials of one fold, at the grid's lambdas. */
  List<Trial> of(Training training, Grid grid) {
    boolean learned = settings.penalty().isLearned();
    BandMatrix penalty =
        learned
            ? penalty(() -> Vectors.of(blocks.predictorColumns(), training::squaredCorrelation))
            : fixedPenalty;
    double[] scales = settings.features().scalesColumns() ? scales(training) : null;
    boolean weighsEqually =
        settings.estimator().scaleResponses() || settings.estimator().isLeastSquares();
    double[] responseScales =
        weighsEqually
            ? training.deviations(training.responses)
            : Vectors.filled(training.cross.length, 1);
    List<Trial> trials = new ArrayList<>();
    for (int i = grid.fromLambda(); i < grid.toLambda(); i++) {
      double lambda = settings.lambdas()[i];
      Optional<BandCholesky> factor = learned ? factor(penalty, lambda) : fixedFactors.get(i);
      trials.add(
          new Trial(
              training,
              i,
              lambda,
              factor.isPresent() ? penalty : null,
              new Metric(scales, factor.orElse(null)),
              responseScales));
    }
    return trials;
  }

  private double[] scales(Training training) {
    double[] scales = training.deviations(training.columns);
    Arrays.fill(scales, blocks.predictorColumns(), scales.length, 1);
    return scales;
  }

  private @Nullable BandMatrix penalty(Supplier<double[]> squaredCorrelations) {
    BandMatrix matrix = settings.penalty().matrix(squaredCorrelations);
    return matrix == null ? null : matrix.padded(blocks.columns());
  }

  private Optional<BandCholesky> factor(@Nullable BandMatrix penalty, double lambda) {
    if (penalty == null || lambda == 0) {
      return Optional.empty();
    }
    Basis basis = settings.features().basis();
    boolean preconditionsOnly = settings.estimator().isLeastSquares();
    double weight = preconditionsOnly ? preconditionerWeight() : lambda;
    if (preconditionsOnly && basis.sumsToOne() && penalty.size() <= Problem.EXTRA_STEPS) {
      // The system is singular, and a larger weight would magnify errors in its null space.
      weight = Math.min(weight, basis.size() * lambda);
    }
    return Optional.of(
        BandCholesky.ofIdentityPlus(weight, penalty, compute)
            .orElseThrow(() -> notPositiveDefinite(penalty, lambda)));
  }

  private double preconditionerWeight() {
    return PRECONDITIONER_WEIGHT / settings.penalty().unit();
  }

  private JobException notPositiveDefinite(BandMatrix penalty, double lambda) {
    if (settings.estimator().isLeastSquares()) {
      return new JobException(
          INVALID_PENALTY,
          "LEAST_SQUARES needs a positive semidefinite K, and penalty.matrix is indefinite. Correct the matrix, or use PLS.");
    }
    boolean indefinite =
        BandCholesky.ofIdentityPlus(preconditionerWeight(), penalty, compute).isEmpty();
    return new JobException(
        INVALID_PENALTY,
        indefinite
            ? "penalty.matrix is indefinite: I + lambda * K is not positive definite at lambda = %s. Correct the matrix, or use smaller lambdas."
            : "At lambda = %s, I + lambda * K is singular to double precision. Use smaller lambdas, or a lower order.",
        lambda);
  }
}
