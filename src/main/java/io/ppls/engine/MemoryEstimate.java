package io.ppls.engine;

import io.ppls.linalg.Ranges;
import io.ppls.pool.Compute;

/**
 * Adds up the heap that a sweep holds at once, in doubles. It takes the parts that the route
 * reports and those that every route has, and assumes the worst data, such as outliers.
 */
record MemoryEstimate(Problem problem, Route route, int threads) {
  double peak() {
    double splits = problem.splits();
    double own = problem.splitsWithOwnDesign() > 0 ? alone(route.forSingleFold()) : 0;
    double allAlone = Math.min(threads, splits) * own;
    double recentred = problem.folds().count() == 0 ? 0 : recentred();
    double solving = solving(route, splits, threads, recentred);
    double sweep =
        problem.learnsPreprocessing()
            ? Math.max(allAlone, sharedWorkspace() + solving)
            : sharedWorkspace()
                + Math.max(allAlone, solving + Math.min(threads - 1, splits - 1) * own);
    return preprocessed() + sweep + waitingResults() + problem.lambdas() * refit();
  }

  /** The memory that the engine keeps after the sweep. */
  double kept() {
    return preprocessed() + sharedWorkspace() + refit();
  }

  /** A trial that starts over reuses the memory of its batch's paths, which are not alive then. */
  private double solving(Route taken, double splits, int busy, double recentred) {
    double trials = splits * problem.lambdas();
    double members = Math.min(taken.batchSize(problem), trials);
    double batches = Math.min(busy, taken.batches(problem, splits));
    Route direct = DirectRoute.STREAMING;
    double imprecise =
        problem.isLinearInColumns()
            ? direct.batchMemory(problem, Math.min(direct.batchSize(problem), members))
            : 0;
    double fallback =
        Math.max(0, Math.max(imprecise, recentred) - members * taken.pathMemory(problem));
    return taken.solvingMemory(problem, splits, busy)
        + batches * (taken.batchMemory(problem, members) + fallback);
  }

  /** A fold of a kernel model starts over with a new kernel in place of its old one. */
  private double recentred() {
    return problem.isLinearInColumns() ? alone(route.recentred(problem)) : preparedData();
  }

  /** The memory of one fold that has a workspace of its own. */
  private double alone(Route taken) {
    double copy = problem.learnsPreprocessing() ? table() : 0;
    return copy + preparedData() + taken.workspaceMemory(problem, 1, 1) + solving(taken, 1, 1, 0);
  }

  private double sharedWorkspace() {
    double kept = Workspace.keepsFolds(problem, route.grams()) ? problem.folds().perRepeat() : 0;
    double stripes = Math.min(Compute.backlog(threads), Ranges.MOST_TASKS);
    return preparedData()
        + route.workspaceMemory(problem, problem.splits(), threads)
        + (kept + stripes) * (problem.responses() + 4.0) * problem.columns()
        + threads * problem.costs().slabValues(problem.rows(), /* forGram= */ false);
  }

  /** Counts the centred responses, the lists of rows and weights, and the sums of columns. */
  private double preparedData() {
    double perRow = problem.responses() + (problem.data().weights().isUniform() ? 1.5 : 3);
    return problem.rows() * perRow + (8.0 + 2 * problem.responses()) * problem.columns();
  }

  private double preprocessed() {
    return problem.settings().features().preprocessing().steps().isEmpty() ? 0 : table();
  }

  private double table() {
    return problem.rows() * (problem.predictors() + problem.responses() + 7.0);
  }

  private double waitingResults() {
    double each =
        problem.foldModels()
            ? problem.responses() * (problem.columns() + 4.0)
            : FoldErrors.memory(problem);
    return Math.min(
            (double) problem.fits(),
            2.0 * Compute.backlog(threads) * Math.max(route.batchSize(problem), problem.lambdas()))
        * each;
  }

  /** Counts one lambda's path, factor and kernel points, which stay until a lambda is chosen. */
  private double refit() {
    double responses = problem.responses();
    boolean summed = problem.settings().estimator().isLeastSquares();
    double path =
        summed ? responses * (2.0 * problem.columns() + responses) : route.refitMemory(problem);
    double points = problem.isLinearInColumns() ? 0 : problem.rows() * (problem.columns() + 4.0);
    double factor =
        problem.penaltyValues() > 0 ? problem.penaltyValues() + 6.0 * problem.columns() : 0;
    return path + factor + points;
  }
}
