package io.ppls.engine;

import io.ppls.data.Fold;
import io.ppls.design.Design;
import io.ppls.design.DesignCosts;
import io.ppls.kernel.Similarities;
import io.ppls.linalg.PackedMatrix;
import io.ppls.penalty.Metric;
import io.ppls.pool.Compute;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Works on a kernel matrix between rows. All folds share one matrix per lambda, unless it would
 * leak something about their held-out rows.
 */
final class DualRoute extends Route {
  static final DualRoute INSTANCE = new DualRoute();

  /** With more splits than this, one lambda keeps all threads busy and has many results. */
  private static final int FEW_SPLITS = 512;

  private DualRoute() {}

  @Override
  public String name() {
    return "dual";
  }

  @Override
  boolean suits(Problem problem) {
    return !problem.settings().estimator().needsColumns();
  }

  /** The shared kernel is still in use, and a second one would double the memory. */
  @Override
  Route recentred(Problem problem) {
    return problem.isLinearInColumns() ? DirectRoute.STREAMING : this;
  }

  @Override
  <T> void solve(Sweep<T> sweep, Workspace workspace, Grid grid, Consumer<T> sink) {
    Problem problem = sweep.problem();
    Compute compute = sweep.compute();
    if (!problem.settings().sharesKernel()) {
      Function<List<Trial>, FoldSpace> space =
          one ->
              DualSpace.of(problem, one, kernel(problem, workspace, one.get(0), compute), compute);
      sweep.inBatches(
          workspace,
          grid,
          new Sweep.Batching(
              1,
              fold -> workspace.training(fold, /* withGram= */ false),
              space,
              () -> sweep.direct(workspace)),
          sink);
    } else if (lambdasTakeTurns(problem)) {
      IntStream.range(grid.fromLambda(), grid.toLambda())
          .forEach(lambda -> solveOnOneKernel(sweep, workspace, grid.atLambda(lambda), sink));
    } else {
      IntFunction<List<T>> oneLambda =
          i -> {
            List<T> results = new ArrayList<>();
            solveOnOneKernel(sweep, workspace, grid.atLambda(grid.fromLambda() + i), results::add);
            return results;
          };
      compute.inOrder(grid.lambdas(), oneLambda, results -> results.forEach(sink));
    }
  }

  private <T> void solveOnOneKernel(
      Sweep<T> sweep, Workspace workspace, Grid grid, Consumer<T> sink) {
    Problem problem = sweep.problem();
    Trial whole = sweep.trials().of(workspace.whole(), grid).get(0);
    DualSpace.Kernel kernel = kernel(problem, workspace, whole, sweep.compute());
    // A fold needs the sums of its columns only if its model is wanted.
    Function<Fold, Training> training =
        fold ->
            problem.needsModel(fold)
                ? workspace.training(fold, /* withGram= */ false)
                : workspace.responseTraining(fold);
    sweep.inBatches(
        workspace,
        grid,
        new Sweep.Batching(
            batchSize(problem),
            training,
            trials -> DualSpace.of(problem, trials, kernel, sweep.compute()),
            () -> sweep.direct(workspace)),
        sink);
  }

  /** The kernel matrix for all trials that have the given trial's metric. */
  private static DualSpace.Kernel kernel(
      Problem problem, Workspace workspace, Trial trial, Compute compute) {
    Training training = trial.training();
    Design design = training.prepared.design();
    Metric metric = trial.metric();
    Supplier<double[][]> unpenalised =
        () ->
            metric.scales() == null
                ? workspace.innerProducts()
                : design.innerProducts(metric.withoutPenalty(), compute);
    boolean isPlain = problem.isLinearInColumns() && metric.factor() == null;
    Similarities similarities =
        isPlain
            ? new Similarities(unpenalised.get(), design, metric, null)
            : Similarities.of(
                problem.settings().features().kernel(),
                design,
                metric,
                training.columns.means(),
                compute);
    return new DualSpace.Kernel(
        similarities,
        new PackedMatrix(similarities.matrix()),
        isPlain ? similarities::matrix : unpenalised);
  }

  /** Whether the lambdas run one after another, so that only one kernel exists at a time. */
  private static boolean lambdasTakeTurns(Problem problem) {
    return (double) problem.rows() * (problem.rows() + problem.predictors()) > Problem.SMALL_MEMORY
        || problem.splits() > FEW_SPLITS;
  }

  @Override
  int batchSize(Problem problem) {
    return problem.settings().sharesKernel() ? super.batchSize(problem) : 1;
  }

  @Override
  double setUpWork(Problem problem, double splits, double gramShare) {
    double rows = problem.rows();
    double kernels = problem.lambdas() * (problem.settings().sharesKernel() ? 1 : splits);
    double perRow =
        problem.costs().innerProducts(problem.rows(), problem.penaltyValues())
            + rows * (DesignCosts.EXPANDED + problem.settings().features().kernel().work());
    return 2 * scanWork(problem) + kernels * (scanWork(problem) + rows * perRow);
  }

  @Override
  double productWork(Problem problem, double together) {
    return (double) problem.rows()
        * problem.rows()
        * DesignCosts.dense(together)
        * problem.responses();
  }

  @Override
  double sharingDirections(Problem problem, double splits) {
    return splits * problem.responses();
  }

  @Override
  double stepWork(Problem problem, double steps) {
    return 0;
  }

  @Override
  int residualLength(Problem problem) {
    return problem.rows();
  }

  @Override
  double directionLength(Problem problem) {
    return problem.rows() * (problem.foldModels() ? 2.0 : 1.0);
  }

  /** The refit's directions are twice as long, since they keep their dual coefficients. */
  @Override
  double refitMemory(Problem problem) {
    return trialMemory(problem) + pathMemory(problem);
  }

  @Override
  double batches(Problem problem, double splits) {
    return problem.lambdas() * Math.ceil(splits / batchSize(problem));
  }

  @Override
  double workspaceMemory(Problem problem, double splits, int threads) {
    return Workspace.keepsInnerProducts(problem.data())
        ? problem.rows() * (problem.rows() + 3.0)
        : 0;
  }

  /** Counts the kernels that exist at once, and results that wait for an earlier lambda's. */
  @Override
  double solvingMemory(Problem problem, double splits, int threads) {
    boolean shares = problem.settings().sharesKernel();
    boolean single = shares && lambdasTakeTurns(problem);
    double kernels = single ? 1 : Math.min(threads, problem.lambdas() * (shares ? 1 : splits));
    double building =
        problem.isLinearInColumns()
            ? problem.costs().innerProductValues(problem.rows(), single ? threads : 1)
            : problem.rows() * (problem.columns() + 4.0);
    double waiting =
        shares && !single
            ? Math.min(Compute.backlog(threads), problem.lambdas())
                * splits
                * FoldErrors.memory(problem)
            : 0;
    double packed =
        PackedMatrix.memory(problem.rows(), (shares ? splits : 1) * problem.responses());
    double matrices = problem.foldModels() ? 2 : 1;
    return kernels * (matrices * problem.rows() * (problem.rows() + 3.0) + packed + building)
        + waiting;
  }

  /** Adds one trial's held-out scores, and stand-ins for rows whose level a fold lacks. */
  @Override
  double batchMemory(Problem problem, double trials) {
    double largest = problem.rows() - problem.folds().smallestTrainingSet();
    double standIns =
        problem.data().categories().isEmpty()
            ? 0
            : Math.min(trials * largest, (double) problem.rows() * problem.folds().repeats());
    return super.batchMemory(problem, trials)
        + (problem.components() + 2) * (largest + problem.rows())
        + standIns * (2 * problem.rows() + problem.columns());
  }
}
