package io.ppls.engine;

import io.ppls.design.DesignCosts;
import io.ppls.linalg.PackedMatrix;
import io.ppls.pool.Compute;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Supplier;

/** Multiplies by each fold's training Gram matrix: that of all rows minus the held-out rows'. */
final class GramRoute extends ColumnRoute {
  static final GramRoute INSTANCE = new GramRoute();

  /** With at most this many columns, a fold that starts over can afford its own Gram matrix. */
  private static final int FEW_COLUMNS = 512;

  private GramRoute() {}

  @Override
  public String name() {
    return "gram";
  }

  @Override
  Workspace.Grams grams() {
    return Workspace.Grams.PER_FOLD;
  }

  @Override
  Route recentred(Problem problem) {
    return problem.columns() <= FEW_COLUMNS ? this : DirectRoute.STREAMING;
  }

  @Override
  Supplier<Covariance> covariances(Workspace workspace, Compute compute) {
    return () -> new OwnGrams(new IdentityHashMap<>(), compute);
  }

  /** Folds share no product here, so they are batched only to save overhead. */
  @Override
  int batchSize(Problem problem) {
    int size = super.batchSize(problem);
    int lambdas = problem.lambdas();
    double gramsThatFit = Problem.SMALL_MEMORY / 16 / problem.columns() / problem.columns();
    return size < lambdas
        ? size
        : lambdas
            * (int)
                Math.max(
                    1, Math.min(Math.min(size / lambdas, problem.splits() / 32), gramsThatFit));
  }

  @Override
  double setUpWork(Problem problem, double splits, double gramShare) {
    double passes =
        splits == 1
            ? gramShare
            : problem.folds().repeats() + (Workspace.keepsFolds(problem, grams()) ? 0 : 1);
    return scanWork(problem)
        + gramSumWork(problem) * passes
        + 3 * splits * gramValues(problem) * DesignCosts.EXPANDED;
  }

  @Override
  double productWork(Problem problem, double together) {
    return gramValues(problem) * DesignCosts.dense(together);
  }

  @Override
  double sharingDirections(Problem problem, double splits) {
    return problem.lambdas();
  }

  @Override
  double workspaceMemory(Problem problem, double splits, int threads) {
    boolean keeps = splits > 1 && Workspace.keepsFolds(problem, grams());
    return (keeps ? problem.folds().perRepeat() + 1 : 1) * gramValues(problem);
  }

  @Override
  double solvingMemory(Problem problem, double splits, int threads) {
    return gramSumMemory(problem, threads);
  }

  /** Adds each fold's Gram matrix. A batch that starts within a fold needs one more. */
  @Override
  double batchMemory(Problem problem, double trials) {
    double folds = Math.ceil(trials / problem.lambdas()) + (trials < problem.lambdas() ? 1 : 0);
    return super.batchMemory(problem, trials)
        + folds * (gramValues(problem) + PackedMatrix.memory(problem.columns(), problem.lambdas()));
  }

  /** The time to sum the Gram matrix of all rows. */
  static double gramSumWork(Problem problem) {
    double nonZeros = problem.costs().nonZerosPerRow();
    return problem.rows()
        * nonZeros
        * (nonZeros / 2 * problem.costs().multiplyAdd(Double.POSITIVE_INFINITY)
            + DesignCosts.PACKED);
  }

  /** The memory for summing it, besides the result: partial sums and each thread's rows. */
  static double gramSumMemory(Problem problem, int threads) {
    int stripes =
        Moments.stripes(
                problem.rows(),
                problem.columns(),
                problem.costs().nonZerosPerRow(),
                /* withGram= */ true)
            .count();
    return Math.min(stripes - 1, Compute.backlog(threads)) * gramValues(problem)
        + Math.min(threads, Math.max(stripes, problem.splits()))
            * problem.costs().slabValues(problem.rows(), /* forGram= */ true);
  }

  static double gramValues(Problem problem) {
    return problem.columns() * (problem.columns() + 3.0);
  }

  /** Serves one batch, and packs the Gram matrix of each of its folds once. */
  private record OwnGrams(IdentityHashMap<Training, PackedMatrix> grams, Compute compute)
      implements Covariance {
    @Override
    public double[][] times(List<Training> trainings, double[][] vectors) {
      double[][] products = new double[vectors.length][];
      ConsecutiveGroups.forEach(
          trainings,
          (from, to) -> {
            PackedMatrix gram =
                grams.computeIfAbsent(
                    trainings.get(from), training -> new PackedMatrix(training.gram));
            System.arraycopy(
                gram.times(Arrays.copyOfRange(vectors, from, to), compute),
                0,
                products,
                from,
                to - from);
          });
      return centre(trainings, vectors, products);
    }
  }
}
