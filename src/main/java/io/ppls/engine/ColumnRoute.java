package io.ppls.engine;

import io.ppls.design.DesignCosts;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** The routes that work on design columns. They differ in how they multiply by a fold's X'X. */
abstract sealed class ColumnRoute extends Route permits DirectRoute, GramRoute, DowndatedRoute {
  /** Multiplies each [vector][column] by the centred, weighted X'X of its own training rows. */
  interface Covariance {
    double[][] times(List<Training> trainings, double[][] vectors);
  }

  /** Prepares what all batches share, and then supplies one Covariance for each batch. */
  abstract Supplier<Covariance> covariances(Workspace workspace, Compute compute);

  @Override
  boolean suits(Problem problem) {
    return problem.isLinearInColumns();
  }

  @Override
  <T> void solve(Sweep<T> sweep, Workspace workspace, Grid grid, Consumer<T> sink) {
    sweep.inBatches(workspace, grid, batching(sweep, workspace), sink);
  }

  Sweep.Batching batching(Sweep<?> sweep, Workspace workspace) {
    Problem problem = sweep.problem();
    Compute compute = sweep.compute();
    Supplier<Covariance> covariances = covariances(workspace, compute);
    boolean squares = grams() != Workspace.Grams.NONE;
    return new Sweep.Batching(
        batchSize(problem),
        fold -> workspace.training(fold, grams() == Workspace.Grams.PER_FOLD),
        trials -> new ColumnSpace(problem, trials, covariances.get(), squares, compute),
        () -> sweep.direct(workspace));
  }

  /** A step takes one banded solve per response, and scores the held-out rows. */
  @Override
  double stepWork(Problem problem, double steps) {
    return problem.responses() * 2 * problem.penaltyValues() * DesignCosts.SCALAR
        + problem.heldOutRows()
            * problem.costs().nonZerosPerRow()
            * problem.costs().multiplyAdd(steps);
  }

  @Override
  int residualLength(Problem problem) {
    return problem.columns();
  }

  /** Adds a block of held-out rows, and their scores in one fold's trials. */
  @Override
  double batchMemory(Problem problem, double trials) {
    int rows = (int) Math.ceil(problem.heldOutRows());
    double scores =
        Math.min(trials, problem.lambdas()) * Math.max(problem.components(), problem.responses());
    return super.batchMemory(problem, trials)
        + problem.costs().slabValues(rows, /* forGram= */ false)
        + problem.costs().productValues(rows, scores);
  }

  /** Turns products with uncentred sums of squares into products with centred ones. */
  static double[][] centre(List<Training> trainings, double[][] vectors, double[][] products) {
    for (int i = 0; i < vectors.length; i++) {
      Training training = trainings.get(i);
      double meanScore = Vectors.dot(training.columns.means(), vectors[i]);
      Vectors.addScaled(-training.weight * meanScore, training.columns.means(), products[i]);
    }
    return products;
  }
}
