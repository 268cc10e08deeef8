package io.ppls.selection;

import static io.ppls.error.ErrorCode.TOO_FEW_ROWS;

import io.ppls.data.Dataset;
import io.ppls.data.Folds;
import io.ppls.data.RowSample;
import io.ppls.engine.Engine;
import io.ppls.engine.Features;
import io.ppls.engine.FitSettings;
import io.ppls.engine.Planner;
import io.ppls.engine.Problem;
import io.ppls.engine.Route;
import io.ppls.engine.Solution;
import io.ppls.error.JobException;
import io.ppls.pool.Compute;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.DoubleConsumer;

/**
 * A grid search on one dataset: sized, and ready to run.
 *
 * @param mostComponents what the rows and columns would allow
 */
public record SearchPlan(Problem problem, Route route, ErrorGrid.Rule rule, int mostComponents) {
  /** Plans no more components than the data allows. */
  public static SearchPlan of(
      FitSettings settings, Dataset data, Folds folds, ErrorGrid.Rule rule) {

    int most = mostComponents(settings, data, folds);
    Problem problem =
        Problem.of(
            data,
            settings.at(settings.lambdas(), Math.min(settings.estimator().components(), most)),
            folds);
    return new SearchPlan(problem, new Planner(problem).best(), rule, most);
  }

  /** The estimated time, in multiply-adds. */
  public double work() {
    return new Planner(problem).work(route);
  }

  /** An upper estimate of the heap that it holds at once, besides the table. */
  public double bytes(int threads) {
    return new Planner(problem).bytes(route, threads) + Double.BYTES * Scoreboard.memory(problem);
  }

  /** The progress is told the share of the fits that are done, by one thread at a time. */
  public Search run(Compute compute, DoubleConsumer progress) {
    return run(
        RowSample.draw(problem.data(), problem.folds(), problem.sampleSize()), compute, progress);
  }

  /** Keeps held-out predictions for the given rows, however many they are. */
  public Search run(RowSample sample, Compute compute, DoubleConsumer progress) {
    Engine engine = new Engine(problem, route, compute);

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

    Optional<Search.Validation> validation =
        problem.folds().count() == 0 ? Optional.empty() : Optional.of(scoreboard.choose(rule));
    ErrorGrid.Cell cell =
        validation
            .map(Search.Validation::choice)
            .orElse(new ErrorGrid.Cell(0, problem.components()));
    Solution solution = refits[cell.lambdaIndex()].withComponents().apply(cell.components());
    return new Search(this, engine, sample, validation, solution, solution.regression(), fallbacks);
  }

  /** How many components the training sets allow. Throws a JobException if they allow none. */
  public static int mostComponents(FitSettings settings, Dataset data, Folds folds) {
    if (folds.smallestTrainingSet() < 2) {
      throw new JobException(
          TOO_FEW_ROWS,
          "One fold leaves a single row to train on, and two are needed. Add rows, or use smaller folds.");
    }
    if (settings.estimator().isLeastSquares()) {
      return 1;
    }
    // The margin is for whole weights, which were divided by their largest.
    int byRows = (int) (folds.fewestObservations(data.weights()) * (1 + 1e-12)) - 1;
    Features features = settings.features();
    return features.kernel().allowsWeights()
        ? Math.min(byRows, features.basis().blocks(data).columns())
        : byRows;
  }
}
