package io.ppls.engine;

import io.ppls.linalg.Ranges;
import io.ppls.pool.Compute;

/**
 * Adds up the heap that a sweep holds at once, in doubles: the parts that its route reports, and
 * those that every route has. It allows for the worst that the data can do, such as outliers.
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

  /** What stays after the sweep, for as long as the engine does. */
  double kept() {
    return preprocessed() + sharedWorkspace() + refit();
  }

  /**
   * Trials that start over do so before or after their batch has its paths, and so in their room.
   */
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

  /** With a kernel, the fold has its new one in the place of the old. */
  private double recentred() {
    return problem.isLinearInColumns() ? alone(route.recentred(problem)) : preparedData();
  }

  /** One fold in a workspace of its own. */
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

  /** The centred responses, lists of rows and their weights, and sums of columns. */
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

  /** One lambda's path, factor and kernel points, which stay until the choice is made. */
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
