package io.ppls.engine;

import io.ppls.linalg.Ranges;
import io.ppls.pool.Compute;

/**
 * Adds up the heap that a sweep holds at once, in doubles: the parts that its route reports, and
 * those that every route has. It allows for the worst that the data can do, such as outliers.
 */
record Footprint(Problem problem, Route route, int threads) {
  double values() {
    double splits = problem.splits();
    double own = problem.splitsAlone() > 0 ? alone(route.alone()) : 0;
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
  double keptValues() {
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
        problem.allowsWeights()
            ? direct.batchValues(problem, Math.min(direct.batchSize(problem), members))
            : 0;
    double fallback =
        Math.max(0, Math.max(imprecise, recentred) - members * taken.pathValues(problem));
    return taken.solvingValues(problem, splits, busy)
        + batches * (taken.batchValues(problem, members) + fallback);
  }

  /** With a kernel, the fold has its new one in the place of the old. */
  private double recentred() {
    return problem.allowsWeights() ? alone(route.recentred(problem)) : frame();
  }

  /** One fold in a workspace of its own. */
  private double alone(Route taken) {
    double copy = problem.learnsPreprocessing() ? table() : 0;
    return copy + frame() + taken.workspaceValues(problem, 1, 1) + solving(taken, 1, 1, 0);
  }

  private double sharedWorkspace() {
    double kept = Workspace.keepsFolds(problem, route.grams()) ? problem.folds().perRepeat() : 0;
    double stripes = Math.min(Compute.backlog(threads), Ranges.MOST_TASKS);
    return frame()
        + route.workspaceValues(problem, problem.splits(), threads)
        + (kept + stripes) * (problem.responses() + 4.0) * problem.columns()
        + threads * problem.costs().slabValues(problem.rows(), /* forGram= */ false);
  }

  /** The centred responses, lists of rows and their weights, and sums of columns. */
  private double frame() {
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
            : FoldErrors.values(problem);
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
        summed ? responses * (2.0 * problem.columns() + responses) : route.refitValues(problem);
    double points = problem.allowsWeights() ? 0 : problem.rows() * (problem.columns() + 4.0);
    double factor =
        problem.penaltyValues() > 0 ? problem.penaltyValues() + 6.0 * problem.columns() : 0;
    return path + factor + points;
  }
}
