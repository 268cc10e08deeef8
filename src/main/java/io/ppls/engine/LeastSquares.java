package io.ppls.engine;

import static io.ppls.error.ErrorCode.NUMERICAL_RANGE;

import io.ppls.design.Blocks;
import io.ppls.error.JobException;
import io.ppls.linalg.BandMatrix;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import io.ppls.solver.ComponentPath;
import io.ppls.solver.ProposedDirection;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/** What least squares adds to a trial: the penalty joins X'X, and only the last model counts. */
final class LeastSquares {
  private static final double EPSILON = Math.ulp(1.0);

  private final Trial trial;

  /** Lambda times the training weight, as the penalty is added to the mean squared residual. */
  private final double strength;

  /** [column]: how far the steps so far have moved a coefficient, for a response of norm 1. */
  private final double[] travel;

  private final Optional<WidePreconditioner> wide;
  private int stepsCounted;

  LeastSquares(Problem problem, Trial trial, Compute compute) {
    this.trial = trial;
    this.strength = trial.training().weight * trial.lambda();
    this.travel = new double[trial.training().columns.means().length];
    this.wide =
        WidePreconditioner.suits(problem)
            ? WidePreconditioner.of(trial, strength, compute)
            : Optional.empty();
  }

  void precondition(double[] residual) {
    wide.ifPresentOrElse(found -> found.apply(residual), () -> trial.metric().apply(residual));
  }

  void addPenalty(double[] direction, double[] image) {
    if (trial.penalty() != null) {
      double[] product = trial.penalty().times(scaled(direction));
      trial.metric().multiplyByScales(product);
      Vectors.addScaled(strength, product, image);
    }
  }

  /** Bounds the error that the penalty's products so far add to residual . direction. */
  double penaltyError(ProposedDirection proposal) {
    if (trial.penalty() == null) {
      return 0;
    }
    addNewSteps(proposal.path());
    double[] weights = scaled(proposal.direction());
    double[] moved = scaled(travel);
    double[][] rows = trial.penalty().rows();
    double sum = 0;
    for (int j = 0; j < weights.length; j++) {
      sum += Math.abs(weights[j] * rows[j][rows[j].length - 1]) * moved[j];
    }
    return 2 * EPSILON * strength * sum * proposal.responseSize();
  }

  /** Returns a path with one direction per response: its coefficients. */
  ComponentPath finish(ComponentPath path, Blocks blocks) {
    if (path.state() == ComponentPath.State.OPEN && path.length() < travel.length) {
      throw new JobException(
          NUMERICAL_RANGE,
          "LEAST_SQUARES did not converge at lambda = %s. Use another lambda, a lower order, or PLS.",
          trial.lambda());
    }
    ComponentPath sum = path.summed();
    for (int block : freeBlocks(blocks)) {
      for (double[] coefficients : sum.directions(sum.length())) {
        double[] own = Arrays.copyOfRange(coefficients, blocks.start(block), blocks.end(block));
        Vectors.shift(-Vectors.mean(own), own);
        System.arraycopy(own, 0, coefficients, blocks.start(block), own.length);
      }
    }
    return sum;
  }

  /**
   * Finds the unpenalised blocks whose columns sum to 1. Adding a constant to their coefficients
   * does not change the fit. The shortest solution has no such constant, so any is rounding error.
   */
  private int[] freeBlocks(Blocks blocks) {
    IntStream repeating = IntStream.range(0, blocks.count()).filter(blocks::sumsToOne);
    BandMatrix penalty = trial.penalty();
    if (penalty == null) {
      return repeating.toArray();
    }
    if (!blocks.separate(penalty)) {
      return repeating.filter(block -> blocks.start(block) >= blocks.predictorColumns()).toArray();
    }
    double[] cost = penalty.times(Vectors.filled(travel.length, 1));
    double negligible = 16 * EPSILON * penalty.largestDiagonal();
    return repeating
        .filter(
            block ->
                Vectors.norm(Arrays.copyOfRange(cost, blocks.start(block), blocks.end(block)))
                    <= negligible)
        .toArray();
  }

  private void addNewSteps(ComponentPath path) {
    double[] sizes = path.responseSizes();
    for (double[][] directions = path.directions(path.length());
        stepsCounted < directions.length;
        stepsCounted++) {
      double step = 0;
      for (int r = 0; r < sizes.length; r++) {
        step =
            Math.max(
                step,
                sizes[r] > 0 ? Math.abs(path.responseLoadings(stepsCounted)[r]) / sizes[r] : 0);
      }
      for (int j = 0; j < travel.length; j++) {
        travel[j] += step * Math.abs(directions[stepsCounted][j]);
      }
    }
  }

  private double[] scaled(double[] weights) {
    double[] scaled = weights.clone();
    trial.metric().multiplyByScales(scaled);
    return scaled;
  }
}
