package io.ppls.engine;

import io.ppls.data.Fold;
import io.ppls.design.DesignCosts;
import io.ppls.penalty.Metric;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * The downdated route after a {@link Rotation} for each lambda, so that a step costs a few vector
 * operations and no matrix product. Folds that need the original columns are not rotated.
 */
final class RotatedRoute extends DowndatedRoute {
  static final RotatedRoute INSTANCE = new RotatedRoute();

  private static final DowndatedRoute PLAIN = DowndatedRoute.INSTANCE;

  /** Rotated trials share no product, so a batch is kept small enough for the cache. */
  private static final int FEW_TRIALS = 4;

  private RotatedRoute() {}

  @Override
  public String name() {
    return "rotated";
  }

  /** One rotation serves all folds, so they must have the same metric. */
  @Override
  boolean suits(Problem problem) {
    Estimator estimator = problem.settings().estimator();
    return problem.isLinearInColumns()
        && problem.settings().sharesKernel()
        && !problem.learnsPreprocessing()
        && !problem.foldModels()
        && problem.folds().count() > 0
        && !estimator.needsColumns()
        && estimator.method() != Estimator.Method.PCR;
  }

  @Override
  <T> void solve(Sweep<T> sweep, Workspace workspace, Grid grid, Consumer<T> sink) {
    Problem problem = sweep.problem();
    boolean rotates = Rotation.keepsDigits(workspace);
    // A level that a fold lacks is masked in its own column, which a rotation would not keep.
    Predicate<Fold> rotated =
        fold ->
            rotates
                && !problem.needsModel(fold)
                && (problem.data().categories().isEmpty()
                    || !workspace.training(fold, /* withGram= */ false).hasConstants());
    Grid.Partition parts = grid.partition(rotated);
    Grid folds = parts.passed();
    Sweep.Batching plain = PLAIN.batching(sweep, workspace);
    for (int lambda = grid.fromLambda(); lambda < grid.toLambda() && folds.trials() > 0; lambda++) {
      Metric metric = sweep.trials().of(workspace.whole(), grid.atLambda(lambda)).get(0).metric();
      Rotation rotation = Rotation.of(workspace, metric, sweep.compute());
      sweep.inBatches(
          workspace,
          folds.atLambda(lambda),
          new Sweep.Batching(
              batchSize(problem),
              plain.training(),
              trials -> new RotatedSpace(rotation, trials),
              () -> plain),
          sink);
    }
    sweep.inBatches(workspace, parts.others(), plain, sink);
  }

  @Override
  int batchSize(Problem problem) {
    return Math.min(FEW_TRIALS, PLAIN.batchSize(problem));
  }

  @Override
  double setUpWork(Problem problem, double splits, double gramShare) {
    double columns = problem.columns();
    DesignCosts costs = problem.costs();
    double perAxis =
        problem.rows()
                * (costs.nonZerosPerRow() * costs.multiplyAdd(columns) + DesignCosts.EXPANDED)
            + columns * columns * DesignCosts.STREAMED
            + 3 * problem.penaltyValues() * DesignCosts.SCALAR;
    return PLAIN.setUpWork(problem, splits, gramShare)
        + problem.lambdas() * (scanWork(problem) + columns * perAxis);
  }

  @Override
  double productWork(Problem problem, double together) {
    return problem.columns()
        * (2 * DesignCosts.SCALAR + 2 * (problem.heldOutRows() + 1) * DesignCosts.STREAMED);
  }

  @Override
  double sharingDirections(Problem problem, double splits) {
    return 1;
  }

  @Override
  double stepWork(Problem problem, double steps) {
    return problem.heldOutRows() * problem.columns() * DesignCosts.STREAMED;
  }

  /** Adds the rotated rows and the matrices that make them, or else the unrotated batches. */
  @Override
  double solvingMemory(Problem problem, double splits, int threads) {
    double batches = Math.min(threads, PLAIN.batches(problem, splits));
    double plain =
        batches
            * PLAIN.batchMemory(
                problem, Math.min(PLAIN.batchSize(problem), splits * problem.lambdas()));
    double rotation =
        problem.rows() * (problem.columns() + 4.0)
            + 5 * GramRoute.gramValues(problem)
            + threads * problem.costs().productValues(problem.rows(), problem.columns());
    return PLAIN.solvingMemory(problem, splits, threads) + Math.max(plain, rotation);
  }
}
