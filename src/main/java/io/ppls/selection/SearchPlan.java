package io.ppls.selection;

import io.ppls.engine.Engine;
import io.ppls.engine.Planner;
import io.ppls.engine.Problem;
import io.ppls.engine.Route;
import io.ppls.engine.RowSample;
import io.ppls.engine.Solution;
import io.ppls.pool.Compute;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.DoubleConsumer;

/**
 * A grid search on one dataset: sized, and ready to run.
 *
 * @param mostComponents what the rows and columns would allow
 */
public record SearchPlan(Problem problem, Route route, ErrorGrid.Rule rule, int mostComponents) {
  /** The same search by every route that can do it, to compare them. */
  public List<SearchPlan> alternatives() {
    return new Planner(problem)
        .possibleRoutes().stream()
            .map(other -> new SearchPlan(problem, other, rule, mostComponents))
            .toList();
  }

  /** The estimated time, in multiply-adds. */
  public double work() {
    return new Planner(problem).work(route);
  }

  /** An upper estimate of the heap that it holds at once, besides the table. */
  public double bytes(int threads) {
    return new Planner(problem).bytes(route, threads) + Double.BYTES * Scoreboard.values(problem);
  }

  /** Progress hears the share of fits done, from one thread at a time. */
  public Search run(Compute compute, DoubleConsumer progress) {
    Engine engine = new Engine(problem, route, compute);
    RowSample sample = RowSample.of(problem);
    Scoreboard scoreboard = new Scoreboard(problem, sample);
    Engine.Refit[] refits = new Engine.Refit[problem.lambdas()];
    AtomicLong done = new AtomicLong();
    Runnable count = () -> progress.accept((double) done.incrementAndGet() / problem.fits());
    long fallbacks =
        engine.validate(
            sample,
            errors -> {
              scoreboard.add(errors);
              count.run();
            },
            refit -> {
              refits[refit.lambdaIndex()] = refit;
              count.run();
            });

    Search.Validation validation = problem.folds().count() == 0 ? null : scoreboard.choose(rule);
    ErrorGrid.Cell cell =
        validation == null ? new ErrorGrid.Cell(0, problem.components()) : validation.choice();
    Solution solution = refits[cell.lambdaIndex()].withComponents().apply(cell.components());
    return new Search(this, engine, validation, solution, solution.model(), fallbacks);
  }
}
