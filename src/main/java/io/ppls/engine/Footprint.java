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
    double own = problem.splitsAlone() > 0 ? alone(route.alone(), /* mayFallBack= */ true) : 0;
    double allAlone = Math.min(threads, splits) * own;
    double workspace = frame() + foldSums() + route.workspaceValues(problem, splits, threads);
    double solving = solving(route, splits, threads, fallback(route));
    double sweep =
        problem.learnsPreprocessing()
            ? Math.max(allAlone, workspace + solving)
            : workspace + Math.max(allAlone, solving + Math.min(threads - 1, splits - 1) * own);
    return preprocessed() + sweep + waitingResults() + refits();
  }

  private double solving(Route taken, double splits, int busy, double fallback) {
    double trials = splits * problem.lambdas();
    double members =
        Math.min(taken.batchSize(problem), taken.sharers(problem, splits) * problem.lambdas());
    members = Math.min(members, trials);
    double batches =
        Math.min(busy, Math.max(Math.ceil(trials / members), splits > 1 ? problem.lambdas() : 1));
    return taken.solvingValues(problem, splits, busy)
        + batches * (taken.batchValues(problem, members) + fallback);
  }

  /** What one batch can need on top, if its trials start over on another route. */
  private double fallback(Route taken) {
    if (!problem.allowsWeights()) {
      // A fold that starts over has a kernel in the place of its own, not beside it.
      return frame();
    }
    double trials =
        Math.min(
            DirectRoute.STREAMING.batchSize(problem),
            Math.min(taken.batchSize(problem), (double) problem.fits()));
    double direct = DirectRoute.STREAMING.batchValues(problem, trials);
    double beyondBatch = Math.max(0, direct - trials * taken.trialValues(problem));
    return Math.max(
        beyondBatch,
        problem.folds().count() == 0
            ? 0
            : alone(taken.recentred(problem), /* mayFallBack= */ false));
  }

  /** One fold in a workspace of its own. */
  private double alone(Route taken, boolean mayFallBack) {
    double copy = problem.learnsPreprocessing() ? table() : 0;
    double direct =
        mayFallBack && problem.allowsWeights()
            ? DirectRoute.STREAMING.batchValues(
                problem, Math.min(DirectRoute.STREAMING.batchSize(problem), problem.lambdas()))
            : 0;
    return copy + frame() + taken.workspaceValues(problem, 1, 1) + solving(taken, 1, 1, direct);
  }

  /** The centred responses, lists of rows, and sums of columns. */
  private double frame() {
    return problem.rows() * (2.0 * problem.responses() + 3)
        + (8.0 + 2 * problem.responses()) * problem.columns();
  }

  private double foldSums() {
    double kept = Workspace.keepsFolds(problem, route.grams()) ? problem.folds().perRepeat() : 0;
    double stripes = Math.min(Compute.backlog(threads), Ranges.MOST_TASKS);
    return (kept + stripes) * (problem.responses() + 4.0) * problem.columns()
        + threads * problem.costs().slabValues(problem.rows(), /* forGram= */ false);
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

  /** Each lambda's path, factor and kernel points stay until the choice is made. */
  private double refits() {
    boolean summed = problem.settings().estimator().isLeastSquares();
    double path =
        summed
            ? (3.0 * problem.responses() + 6) * problem.columns()
                + (double) problem.responses() * problem.responses()
            : 2 * route.trialValues(problem);
    double points = problem.allowsWeights() ? 0 : problem.rows() * (problem.columns() + 4.0);
    double factor =
        problem.penaltyValues() > 0 ? problem.penaltyValues() + 7.0 * problem.columns() : 0;
    return problem.lambdas() * (path + factor + points);
  }
}
