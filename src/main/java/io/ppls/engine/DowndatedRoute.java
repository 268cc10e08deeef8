package io.ppls.engine;

import io.ppls.data.Fold;
import io.ppls.design.Design;
import io.ppls.design.DesignCosts;
import io.ppls.linalg.PackedMatrix;
import io.ppls.pool.Compute;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Supplier;

/** Multiplies by the Gram matrix of all rows, and subtracts the held-out rows at every step. */
sealed class DowndatedRoute extends ColumnRoute permits RotatedRoute {
  static final DowndatedRoute INSTANCE = new DowndatedRoute();

  @Override
  public String name() {
    return "downdated";
  }

  @Override
  Workspace.Grams grams() {
    return Workspace.Grams.TOTAL;
  }

  @Override
  Route forSingleFold() {
    return GramRoute.INSTANCE;
  }

  @Override
  Route recentred(Problem problem) {
    return forSingleFold().recentred(problem);
  }

  @Override
  Supplier<Covariance> covariances(Workspace workspace, Compute compute) {
    PackedMatrix gram = new PackedMatrix(workspace.total.gram());
    return () -> new Downdates(workspace, gram, new IdentityHashMap<>(), compute);
  }

  @Override
  double setUpWork(Problem problem, double splits, double gramShare) {
    return 3 * scanWork(problem)
        + GramRoute.gramSumWork(problem)
        + GramRoute.gramValues(problem) * DesignCosts.EXPANDED;
  }

  @Override
  double productWork(Problem problem, double together) {
    DesignCosts costs = problem.costs();
    return GramRoute.gramValues(problem) * DesignCosts.dense(together)
        + 3 * problem.heldOutRows() * costs.nonZerosPerRow() * costs.multiplyAdd(problem.lambdas());
  }

  @Override
  double workspaceMemory(Problem problem, double splits, int threads) {
    return GramRoute.gramValues(problem);
  }

  @Override
  double solvingMemory(Problem problem, double splits, int threads) {
    return Math.max(
        GramRoute.gramSumMemory(problem, threads), PackedMatrix.memory(problem.columns(), BATCH));
  }

  /** Adds the held-out rows of the batch's folds, and one fold's scores. */
  @Override
  double batchMemory(Problem problem, double trials) {
    double folds = Math.ceil(trials / problem.lambdas()) + 1;
    double largest = problem.rows() - problem.folds().smallestTrainingSet();
    double rows = Math.min(folds * largest, (double) problem.rows() * problem.folds().repeats());
    return super.batchMemory(problem, trials)
        + (rows + largest) * problem.costs().valuesPerRow()
        + 2 * largest * Math.min(trials, problem.lambdas());
  }

  /** Serves one batch, and expands the held-out rows of each of its folds once. */
  private record Downdates(
      Workspace workspace,
      PackedMatrix gram,
      IdentityHashMap<Fold, Design.Slab> heldOut,
      Compute compute)
      implements Covariance {
    @Override
    public double[][] times(List<Training> trainings, double[][] vectors) {
      Design design = workspace.prepared.design();
      double[] weights = design.data().weights().values();
      double[][] products = gram.times(vectors, compute);
      ConsecutiveGroups.forEach(
          trainings,
          (from, to) -> {
            Design.Slab slab =
                heldOut.computeIfAbsent(
                    trainings.get(from).fold, fold -> design.slab(fold.heldOut()));
            double[][] scores = slab.times(Arrays.copyOfRange(vectors, from, to), compute);
            for (double[] ofTrial : scores) {
              for (int i = 0; i < ofTrial.length; i++) {
                ofTrial[i] *= -weights[slab.rows()[i]];
              }
            }
            slab.addTransposeTimes(scores, Arrays.copyOfRange(products, from, to), compute);
          });
      return centre(trainings, vectors, products);
    }
  }
}
