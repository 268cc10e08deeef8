package io.ppls.engine;

import io.ppls.data.Fold;
import io.ppls.linalg.Ranges;
import io.ppls.pool.Compute;
import io.ppls.solver.ComponentPath;
import io.ppls.solver.ConjugateGradients;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;

/**
 * Fits every fold at every lambda, in batches on the pool. Batches depend on the job alone and are
 * reported in order, so the thread count changes nothing.
 *
 * @param <T> what is kept of each fit
 */
final class Sweep<T> {
  /**
   * How a route runs its trials.
   *
   * @param size the most trials in one batch
   * @param morePrecise how to run a trial again if the space loses its precision
   */
  record Batching(
      int size,
      Function<Fold, Training> training,
      Function<List<Trial>, FoldSpace> space,
      Supplier<Batching> morePrecise) {}

  private final Problem problem;
  private final Workspaces workspaces;
  private final Function<FoldFits, List<T>> extract;
  private final Compute compute;
  private final Trials trials;
  private final LongAdder fallbacks = new LongAdder();

  /** {@code extract} takes what is wanted from finished paths, so that they can be dropped. */
  Sweep(
      Problem problem,
      Workspaces workspaces,
      Function<FoldFits, List<T>> extract,
      Compute compute) {
    this.problem = problem;
    this.workspaces = workspaces;
    this.extract = extract;
    this.compute = compute;
    this.trials = new Trials(problem, compute);
  }

  Problem problem() {
    return problem;
  }

  Compute compute() {
    return compute;
  }

  Trials trials() {
    return trials;
  }

  /** How many trials had to start over because they lost precision. */
  long fallbacks() {
    return fallbacks.sum();
  }

  /** The sink is called from one thread at a time. */
  void run(List<Fold> folds, Consumer<T> sink) {
    Grid.Partition parts = new Grid(folds, 0, problem.lambdas()).partition(workspaces::needsOwn);
    List<Fold> alone = parts.passed().folds();
    Grid sharing = parts.others();
    Route route = workspaces.route();
    // All sharing folds are one task beside the others, so no thread idles between the two kinds.
    IntFunction<List<T>> task =
        index -> {
          if (index > 0) {
            return solveAlone(
                new Grid(List.of(alone.get(index - 1)), 0, problem.lambdas()),
                route.forSingleFold());
          }
          if (sharing.trials() > 0) {
            route.solve(this, workspaces.shared(), sharing, sink);
          }
          return List.of();
        };
    compute.inOrder(1 + alone.size(), task, results -> results.forEach(sink));
  }

  /** The last resort of every route. */
  Batching direct(Workspace workspace) {
    return DirectRoute.STREAMING.batching(this, workspace);
  }

  /** Solves a grid's trials in batches, and passes their results to the sink in order. */
  void inBatches(Workspace workspace, Grid grid, Batching batching, Consumer<T> sink) {
    Ranges batches = Ranges.ofSize(grid.trials(), batching.size);
    compute.inOrder(
        batches.count(),
        batch ->
            solveBatch(workspace, grid.byFold(batches.start(batch), batches.end(batch)), batching),
        results -> results.forEach(sink));
  }

  private List<T> solveAlone(Grid ofOneFold, Route route) {
    List<T> results = new ArrayList<>();
    route.solve(this, workspaces.own(ofOneFold.folds().get(0), route), ofOneFold, results::add);
    return results;
  }

  private List<T> solveBatch(Workspace workspace, List<Grid> byFold, Batching batching) {
    List<T> results = new ArrayList<>();
    List<Grid> imprecise = solveTogether(workspace, byFold, batching, results);
    fallbacks.add(imprecise.size());
    if (!imprecise.isEmpty()) {
      Batching next = batching.morePrecise.get();
      Ranges batches = Ranges.ofSize(imprecise.size(), next.size);
      for (int i = 0; i < batches.count(); i++) {
        results.addAll(
            solveBatch(workspace, imprecise.subList(batches.start(i), batches.end(i)), next));
      }
    }
    return results;
  }

  /** Adds to the results, and returns a grid of one trial for each that lost its precision. */
  private List<Grid> solveTogether(
      Workspace workspace, List<Grid> byFold, Batching batching, List<T> results) {
    List<Trial> members = new ArrayList<>();
    ConsecutiveGroups.forEach(
        byFold.stream().map(Grid::folds).toList(),
        (from, to) -> {
          Training training = batching.training.apply(byFold.get(from).folds().get(0));
          for (Grid part : byFold.subList(from, to)) {
            if (training.lostPrecision) {
              fallbacks.add(part.trials());
              results.addAll(solveAlone(part, workspaces.route().recentred(problem)));
            } else {
              members.addAll(trials.of(training, part));
            }
          }
        });
    if (members.isEmpty()) {
      return List.of();
    }
    FoldSpace space = batching.space.apply(members);
    List<ComponentPath> done = new ArrayList<>();
    List<Grid> imprecise = new ArrayList<>();
    for (ComponentPath path :
        ConjugateGradients.solve(
            space,
            problem.settings().estimator().rule(problem, members, space),
            problem.mostSteps(),
            compute)) {
      Trial trial = members.get(path.trial());
      if (path.state() == ComponentPath.State.IMPRECISE) {
        imprecise.add(
            new Grid(List.of(trial.training().fold), trial.lambdaIndex(), trial.lambdaIndex() + 1));
      } else {
        done.add(space.finish(path));
      }
    }
    ConsecutiveGroups.forEach(
        done.stream().map(path -> members.get(path.trial()).training()).toList(),
        (from, to) ->
            results.addAll(
                extract.apply(new FoldFits(workspace, space, members, done.subList(from, to)))));
    return imprecise;
  }
}
