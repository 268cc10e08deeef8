package io.ppls.engine;

import io.ppls.data.ColumnSummary;
import io.ppls.data.RowSample;
import io.ppls.pool.Compute;
import io.ppls.solver.ComponentPath;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntFunction;

/** Fits a problem's folds at all its lambdas. This class is the way into the package. */
public final class Engine {
  /** The model of all rows at one lambda. It is worked out only if that lambda is chosen. */
  public record Refit(int lambdaIndex, IntFunction<Solution> withComponents)
      implements TrialResult {}

  /** What the main sweep keeps of one trial. */
  sealed interface TrialResult permits Refit, FoldErrors {}

  private final Problem problem;
  private final ColumnSummary summary;
  private final Workspaces workspaces;
  private final Compute compute;

  /** Checks the data, and does the work that all folds share. */
  public Engine(Problem problem, Route route, Compute compute) {

    this.problem = problem;
    this.compute = compute;
    this.summary = problem.settings().features().checkedSummary(problem.data(), compute);
    this.workspaces = new Workspaces(problem, summary, route, compute);
  }

  /** The ranges and means of the raw predictors, ignoring missing values. */
  public ColumnSummary summary() {
    return summary.hasGaps() ? ColumnSummary.withoutGaps(problem.data()) : summary;
  }

  /**
   * Fits every fold and the refit at every lambda. The listeners are called from one thread at a
   * time, in an order that depends on the problem alone.
   *
   * @return how many fits had to start over because they lost precision
   */
  public long validate(RowSample sample, Consumer<FoldErrors> validated, Consumer<Refit> refitted) {
    Sweep<TrialResult> sweep =
        new Sweep<>(
            problem,
            workspaces,
            fits ->
                fits.fold().isRefit()
                    ? refits(fits)
                    : List.copyOf(FoldErrors.of(fits, problem, sample, compute)),
            compute);
    sweep.run(
        problem.folds().withRefit(),
        result -> {
          if (result instanceof FoldErrors errors) {
            validated.accept(errors);
          } else {
            refitted.accept((Refit) result);
          }
        });
    return sweep.fallbacks();
  }

  /**
   * Fits the first repeat's folds at one lambda, and passes what {@code use} returns to the sink.
   */
  public <T> void foldModels(
      double lambda, int components, Function<FoldModel, T> use, Consumer<T> sink) {
    foldModels(problem.foldModelsAt(lambda, components), workspaces, use, sink);
  }

  /** Does the same for the folds of another problem that has the same data and features. */
  public <T> void foldModels(Problem other, Function<FoldModel, T> use, Consumer<T> sink) {
    Route route = new Planner(other).best();
    foldModels(
        other,
        route.equals(workspaces.route())
            ? workspaces
            : new Workspaces(other, summary, route, compute),
        use,
        sink);
  }

  private <T> void foldModels(
      Problem cell, Workspaces ready, Function<FoldModel, T> use, Consumer<T> sink) {
    Function<FoldFits, List<T>> extract =
        fits ->
            fits.paths().stream()
                .map(path -> use.apply(new FoldModel(fits.models(), fits.training(), path)))
                .toList();
    new Sweep<>(cell, ready, extract, compute).run(cell.folds().firstRepeat(), sink);
  }

  /** A least squares path has one step per response, and its model needs them all. */
  private List<TrialResult> refits(FoldFits fits) {
    boolean all = problem.settings().estimator().isLeastSquares();
    List<TrialResult> refits = new ArrayList<>();
    for (ComponentPath path : fits.paths()) {
      IntFunction<Solution> solutions = fits.models().solutions(path);
      refits.add(
          new Refit(
              fits.trial(path).lambdaIndex(),
              count -> solutions.apply(all ? path.length() : Math.min(count, path.length()))));
    }
    return refits;
  }
}
