package io.ppls.engine;

import io.ppls.design.DesignCosts;
import io.ppls.linalg.Lanczos;
import java.util.function.Consumer;

/**
 * A way to arrange the arithmetic. All routes give the same answer, and each estimates its costs.
 * Work is in the multiply-adds of {@link DesignCosts}, and memory is in doubles. The parameter
 * {@code splits} is the number of training sets that share one {@link Workspace}.
 */
public abstract sealed class Route permits ColumnRoute, DualRoute {
  /** This many trials are enough to fill a product's tiles, and few enough to stay in cache. */
  static final int BATCH = 48;

  /** The name that a result's provenance gives. */
  public abstract String name();

  abstract boolean suits(Problem problem);

  /** The Gram matrices that its workspace must sum. */
  Workspace.Grams grams() {
    return Workspace.Grams.NONE;
  }

  /** The route for a fold that has a workspace of its own. */
  Route forSingleFold() {
    return this;
  }

  /** The route for a fold that must start over around its own means. */
  abstract Route recentred(Problem problem);

  /** Cuts the grid into batches, and gives each its space. */
  abstract <T> void solve(Sweep<T> sweep, Workspace workspace, Grid grid, Consumer<T> sink);

  /** The work before any trial, if {@code gramShare} of the Gram matrix must be rebuilt. */
  abstract double setUpWork(Problem problem, double splits, double gramShare);

  /** The work per direction of a product that {@code together} directions share. */
  abstract double productWork(Problem problem, double together);

  /** How many directions could share a product. */
  double sharingDirections(Problem problem, double splits) {
    return splits * problem.lambdas();
  }

  /** The work of one trial's step, besides its product and the solver's vector operations. */
  abstract double stepWork(Problem problem, double steps);

  abstract int residualLength(Problem problem);

  /** The memory that its workspace keeps or needs while it is made, besides the prepared data. */
  double workspaceMemory(Problem problem, double splits, int threads) {
    return 0;
  }

  /** The memory that solving takes, besides the batches. */
  abstract double solvingMemory(Problem problem, double splits, int threads);

  /** The memory of one trial's path after its last step. */
  double pathMemory(Problem problem) {
    double vectors =
        (double) problem.settings().estimator().vectorsPerStep() * problem.mostSteps()
            + 3 * problem.responses()
            + 6;
    return vectors * (directionLength(problem) + 4)
        + problem.mostSteps() * (problem.responses() + 3.0);
  }

  /** The memory of one trial: its path, and what its fold learned about the columns. */
  double trialMemory(Problem problem) {
    return pathMemory(problem)
        + WidePreconditioner.memory(problem)
        + (3.0 + problem.responses()) * problem.columns();
  }

  double refitMemory(Problem problem) {
    return trialMemory(problem);
  }

  /** How many batches there are for threads to take. */
  double batches(Problem problem, double splits) {
    return Math.ceil(splits * problem.lambdas() / batchSize(problem));
  }

  /** The memory of one batch of trials, and of the thread that works on it. */
  double batchMemory(Problem problem, double trials) {
    boolean principal = problem.settings().estimator().method() == Estimator.Method.PCR;
    double lanczos = principal ? Lanczos.memory(residualLength(problem), problem.components()) : 0;
    double factors = problem.settings().penalty().isLearned() ? 12.0 * problem.columns() : 0;
    return trials * (trialMemory(problem) + factors) + lanczos;
  }

  double directionLength(Problem problem) {
    return residualLength(problem);
  }

  int batchSize(Problem problem) {
    double room =
        Math.max(Problem.SMALL_MEMORY, (double) problem.rows() * problem.predictors() / 2);
    return (int) Math.max(1, Math.min(BATCH, room / trialMemory(problem)));
  }

  /** The work of one pass over the design. */
  static double scanWork(Problem problem) {
    return (double) problem.rows() * problem.costs().nonZerosPerRow() * DesignCosts.EXPANDED;
  }
}
