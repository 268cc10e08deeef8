package io.ppls.engine;

import io.ppls.data.Fold;
import io.ppls.engine.FitSettings.Method;
import io.ppls.engine.Trajectory.State;
import io.ppls.linalg.Ranges;
import io.ppls.pool.Compute;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntFunction;

/**
 * Fits every fold at every lambda, in batches on the pool. Batches depend on the job alone and are
 * reported in order, so the thread count changes nothing.
 *
 * @param <T> what is kept of each fit
 */
final class Sweep<T> {
  /** Takes what is wanted from finished paths, so that the rest can be dropped. */
  interface Harvest<T> {
    boolean needsModel(Fold fold);

    /** The paths all belong to one fold. */
    List<T> from(Workspace space, Form form, List<Trajectory> paths);
  }

  private final FitSettings settings;
  private final Shape shape;
  private final Workspaces workspaces;
  private final Harvest<T> harvest;
  private final Compute compute;
  private final Trials trials;
  private final LongAdder fallbacks = new LongAdder();

  Sweep(Shape shape, Workspaces workspaces, Harvest<T> harvest, Compute compute) {
    this.settings = shape.settings();
    this.shape = shape;
    this.workspaces = workspaces;
    this.harvest = harvest;
    this.compute = compute;
    this.trials = new Trials(settings, compute);
  }

  /** The sink is called from one thread at a time. */
  void run(List<Fold> folds, Consumer<T> sink) {
    int lambdas = settings.lambdas().length;
    List<Fold> sharing = folds.stream().filter(fold -> !workspaces.needsOwn(fold)).toList();
    List<Fold> alone = folds.stream().filter(workspaces::needsOwn).toList();
    // The shared folds are one task among the others, so no thread waits at a seam.
    compute.inOrder(
        1 + alone.size(),
        task -> {
          if (task > 0) {
            return solveAlone(alone.get(task - 1), 0, lambdas);
          }
          workspaces.shared().ifPresent(space -> solve(space, sharing, 0, lambdas, sink));
          return List.<T>of();
        },
        results -> results.forEach(sink));
  }

  /** How many trials had to start over, for precision. */
  long fallbacks() {
    return fallbacks.sum();
  }

  private List<T> solveAlone(Fold fold, int fromLambda, int toLambda) {
    List<T> results = new ArrayList<>();
    solve(workspaces.own(fold), List.of(fold), fromLambda, toLambda, results::add);
    return results;
  }

  private void solve(
      Workspace space, List<Fold> folds, int fromLambda, int toLambda, Consumer<T> sink) {
    if (folds.isEmpty()) {
      return;
    }
    if (space.route != Route.DUAL) {
      inBatches(space, folds, fromLambda, toLambda, batch -> primal(space, space.route), sink);
    } else if (!settings.sharesKernel()) {
      inBatches(space, folds, fromLambda, toLambda, batch -> dual(kernel(batch.get(0))), sink);
    } else {
      Training any = space.training(folds.get(0));
      IntFunction<List<T>> oneLambda =
          lambda -> {
            RowKernel kernel = kernel(trials.of(any, lambda, lambda + 1).get(0));
            List<T> results = new ArrayList<>();
            inBatches(space, folds, lambda, lambda + 1, batch -> dual(kernel), results::add);
            return results;
          };
      int atOnce = shape.hasLargeKernel() ? 1 : toLambda - fromLambda;
      for (int lambda = fromLambda; lambda < toLambda; lambda += atOnce) {
        int first = lambda;
        compute.inOrder(atOnce, i -> oneLambda.apply(first + i), results -> results.forEach(sink));
      }
    }
  }

  private void inBatches(
      Workspace space,
      List<Fold> folds,
      int fromLambda,
      int toLambda,
      Function<List<Trial>, Form> formOf,
      Consumer<T> sink) {
    int lambdas = toLambda - fromLambda;
    Ranges batches = Ranges.ofSize(folds.size() * lambdas, shape.batchSize(space.route));
    compute.inOrder(
        batches.count(),
        index -> {
          Batch batch = new Batch(space);
          for (int cell = batches.start(index), end = batches.end(index); cell < end; ) {
            Fold fold = folds.get(cell / lambdas);
            int from = fromLambda + cell % lambdas;
            int to = Math.min(toLambda, from + end - cell);
            boolean rowsOnly =
                space.route == Route.DUAL && settings.sharesKernel() && !harvest.needsModel(fold);
            batch.add(rowsOnly ? space.responseTraining(fold) : space.training(fold), from, to);
            cell += to - from;
          }
          return batch.fit(formOf);
        },
        results -> results.forEach(sink));
  }

  /** Trials that advance together. */
  private final class Batch {
    private final Workspace space;
    private final List<Trial> members = new ArrayList<>();
    private final List<T> results = new ArrayList<>();

    Batch(Workspace space) {
      this.space = space;
    }

    void add(Training training, int fromLambda, int toLambda) {
      if (space.shared && training.lostPrecision()) {
        fallbacks.add(toLambda - fromLambda);
        results.addAll(solveAlone(training.fold, fromLambda, toLambda));
      } else {
        members.addAll(trials.of(training, fromLambda, toLambda));
      }
    }

    List<T> fit(Function<List<Trial>, Form> formOf) {
      if (!members.isEmpty()) {
        startOver(harvestPrecise(formOf.apply(members)));
      }
      return results;
    }

    /** Returns the trials that the form could not resolve. */
    private List<Trial> harvestPrecise(Form form) {
      List<Trajectory> paths =
          Recurrence.run(
              form, members, Weights.of(settings, shape.responses()), shape.mostSteps(), compute);
      List<Trajectory> done = paths.stream().filter(path -> path.state != State.IMPRECISE).toList();
      if (isLeastSquares()) {
        done.forEach(path -> LeastSquares.finish(path, settings));
      }
      Runs.forEach(
          done,
          path -> path.trial.training(),
          (from, to) -> results.addAll(harvest.from(space, form, done.subList(from, to))));
      return paths.stream()
          .filter(path -> path.state == State.IMPRECISE)
          .map(path -> path.trial)
          .toList();
    }

    private void startOver(List<Trial> unresolved) {
      fallbacks.add(unresolved.size());
      Ranges batches = Ranges.ofSize(unresolved.size(), shape.batchSize(Route.DIRECT));
      for (int i = 0; i < batches.count(); i++) {
        Batch direct = new Batch(space);
        for (Trial trial : unresolved.subList(batches.start(i), batches.end(i))) {
          Training training =
              space.route == Route.DUAL ? space.training(trial.fold()) : trial.training();
          direct.add(training, trial.lambdaIndex(), trial.lambdaIndex() + 1);
        }
        results.addAll(direct.fit(batch -> primal(space, Route.DIRECT)));
      }
    }
  }

  private Form primal(Workspace space, Route route) {
    return new PrimalForm(space, route, isLeastSquares(), compute);
  }

  private RowKernel kernel(Trial trial) {
    return RowKernel.of(trial, settings.expansion(), compute);
  }

  private Form dual(RowKernel kernel) {
    return new DualForm(kernel, harvest::needsModel, compute);
  }

  private boolean isLeastSquares() {
    return settings.method() == Method.LEAST_SQUARES;
  }
}
