package io.ppls.engine;

import io.ppls.linalg.BandCholesky;
import io.ppls.linalg.BandMatrix;
import io.ppls.linalg.Products;
import io.ppls.linalg.Vectors;
import io.ppls.penalty.Metric;
import io.ppls.pool.Compute;
import java.util.Optional;

/**
 * Approximates the inverse of one trial's least squares system, by Woodbury's identity. With only
 * the penalty's inverse as the preconditioner, a wide table takes hundreds of steps.
 *
 * @param rows [training row][column]: centred, weighted, and whitened by the metric
 * @param factor the Cholesky factor of their inner products, with the strength on the diagonal
 */
record WidePreconditioner(double[][] rows, Metric metric, BandCholesky factor) {
  /** With fewer columns, the steps are quick anyway. */
  private static final int FEW_COLUMNS = 1000;

  /** Below this share of the rows' squares, the strength would be lost in their rounding. */
  private static final double LEAST_SHARE = 1e-13;

  /** A larger weight brings the metric nearer to K's inverse, until rounding loses the I. */
  private static final double PENALTY_WEIGHT = 1e12;

  /** A penalty with more values per column than this is too slow to factor for each trial. */
  private static final int WIDEST_BAND = 16;

  static boolean suits(Problem problem) {
    return problem.settings().estimator().isLeastSquares()
        && !problem.settings().penalty().isLearned()
        && problem.penaltyValues() > 0
        && problem.penaltyValues() <= (double) WIDEST_BAND * problem.columns()
        && !problem.settings().features().basis().drawsCurves()
        && problem.columns() > Math.max(FEW_COLUMNS, problem.rows());
  }

  /** The memory of one instance, in doubles. */
  static double memory(Problem problem) {
    return suits(problem)
        ? problem.rows() * (problem.columns() + 2.0 * problem.rows() + 12)
            + problem.penaltyValues()
            + 6.0 * problem.columns()
        : 0;
  }

  /** Preconditions X'X + strength * K. It is empty if rounding makes the factoring fail. */
  static Optional<WidePreconditioner> of(Trial trial, double strength, Compute compute) {
    BandMatrix penalty = trial.penalty();
    if (penalty == null || penalty.largestDiagonal() <= 0) {
      return Optional.empty();
    }
    double weight = PENALTY_WEIGHT / penalty.largestDiagonal();
    return BandCholesky.ofIdentityPlus(weight, penalty, compute)
        .flatMap(
            factor ->
                of(
                    trial.training(),
                    new Metric(trial.metric().scales(), factor),
                    strength / weight,
                    compute));
  }

  private static Optional<WidePreconditioner> of(
      Training training, Metric metric, double strength, Compute compute) {
    int[] own = training.fold.trainingRows();
    double[][] rows =
        compute
            .map(
                own.length,
                i -> {
                  double[] row = training.prepared.design().row(own[i]);
                  Vectors.subtract(training.columns.means(), row);
                  metric.whiten(row);
                  Vectors.scale(Math.sqrt(training.prepared.weights().of(own[i])), row);
                  return row;
                })
            .toArray(double[][]::new);
    double[][] products = Products.selfDots(rows, compute);
    double trace = Vectors.sum(Vectors.of(own.length, i -> products[i][i]));
    return BandCholesky.ofDiagonalPlus(
            Vectors.filled(own.length, Math.max(strength, LEAST_SHARE * trace)),
            1,
            BandMatrix.lowerTriangleOf(products),
            compute::checkpoint)
        .map(factor -> new WidePreconditioner(rows, metric, factor));
  }

  /** Overwrites a residual with a multiple of the step that would remove it. */
  void apply(double[] x) {
    metric.whiten(x);
    double[] dual = new double[rows.length];
    Vectors.dots(rows, 0, rows.length, x, dual);
    factor.solveLower(dual);
    factor.solveUpper(dual);
    Vectors.scale(-1, dual);
    Vectors.addRows(dual, 0, rows, 0, rows.length, x);
    metric.toWeights(x);
  }
}
