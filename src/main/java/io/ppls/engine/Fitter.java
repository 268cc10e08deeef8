package io.ppls.engine;

import io.ppls.data.ColumnSummary;
import io.ppls.data.Dataset;
import io.ppls.data.Folds;
import io.ppls.data.Predictors;
import io.ppls.engine.FitSettings.Method;
import io.ppls.features.FittedModel;
import io.ppls.features.Preprocessed;
import io.ppls.features.Step;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;

/** Cross-validates over the grid, chooses a cell, and builds the model of all rows there. */
public final class Fitter {
  private final Dataset data;
  private final FitSettings settings;
  private final Folds folds;
  private final Shape shape;
  private final Route route;

  /** Plans the fit; none of its arithmetic runs yet. */
  public Fitter(Dataset data, FitSettings settings, Folds folds) {
    this(data, settings, folds, new Planner(Shape.of(data, settings, folds)).best());
  }

  private Fitter(Dataset data, FitSettings settings, Folds folds, Route route) {
    this.data = data;
    this.settings = settings;
    this.folds = folds;
    this.shape = Shape.of(data, settings, folds);
    this.route = route;
  }

  public Route route() {
    return route;
  }

  /** The same fit by every route that can do it, to compare them. */
  public List<Fitter> alternatives() {
    return new Planner(shape)
        .possibleRoutes().stream().map(other -> new Fitter(data, settings, folds, other)).toList();
  }

  public long fits() {
    return (long) shape.splits() * shape.lambdas();
  }

  /** The estimated time, in multiply-adds. */
  public double work() {
    return new Planner(shape).cost(route);
  }

  public long memoryBytes(int threads) {
    return (long) Footprint.bytes(shape, route, threads);
  }

  /** Progress hears the share of fits done, from one thread at a time. */
  public Fit run(Compute compute, DoubleConsumer progress) {
    int[] rows = data.predictors().allRows();
    ColumnSummary summary = ColumnSummary.of(data.predictors(), rows, compute);
    DataCheck.require(data, summary, settings);
    Workspaces workspaces = new Workspaces(data, summary, settings, folds, route, compute);

    RowSample sample = RowSample.of(shape);
    Scoreboard scoreboard = new Scoreboard(shape, data.responses(), sample);
    Outcome.Refitted[] refits = new Outcome.Refitted[shape.lambdas()];
    AtomicLong done = new AtomicLong();
    Sweep<Outcome> sweep =
        new Sweep<>(
            shape,
            workspaces,
            new Outcome.Harvest(settings.components(), sample, compute),
            compute);
    sweep.run(
        folds.withRefit(),
        outcome -> {
          if (outcome instanceof Outcome.Validated validated) {
            scoreboard.add(validated.errors());
          } else if (outcome instanceof Outcome.Refitted refit) {
            refits[refit.path().trial.lambdaIndex()] = refit;
          }
          progress.accept((double) done.incrementAndGet() / fits());
        });

    ErrorGrid grid = folds.count() == 0 ? null : scoreboard.grid();
    ErrorGrid.Cell choice =
        grid == null
            ? new ErrorGrid.Cell(0, settings.components())
            : grid.select(settings.selection());
    Solution solution = solution(refits[choice.lambdaIndex()], choice);
    FittedModel model = solution.model();
    Predictors prepared = solution.path().trial.training().frame.source().predictors();
    SampledRows sampled =
        SampledRows.of(prepared, data.responses(), sample.allRows(), model, compute);
    if (!Matrices.isFinite(model.coefficients()) || !Matrices.isFinite(sampled.fitted())) {
      throw Recurrence.overflow();
    }
    ColumnSummary ranges =
        Vectors.isFinite(summary.sums()) ? summary : rangesWithoutGaps(rows, compute);
    return new Fit(
        grid,
        choice,
        grid == null ? null : scoreboard.heldOut(choice, sampled.observed()),
        model,
        components(solution, prepared, sampled.rows(), compute),
        settings.jackknife() ? jackknife(model, choice, workspaces, compute) : null,
        sampled,
        ranges.minimums(),
        ranges.maximums(),
        sweep.fallbacks());
  }

  private Solution solution(Outcome.Refitted refit, ErrorGrid.Cell choice) {
    int steps = refit.path().length();
    return refit
        .lift()
        .solution(refit.path(), isLeastSquares() ? steps : Math.min(steps, choice.components()));
  }

  private @Nullable Components components(
      Solution solution, Predictors prepared, int[] rows, Compute compute) {
    if (isLeastSquares() || solution.rotation().length == 0) {
      return null;
    }
    return Components.of(
        solution,
        settings.blockSize(),
        space ->
            SampledRows.mapDesignRows(
                prepared,
                rows,
                solution.basis(),
                design -> space.locate(design, compute),
                compute));
  }

  private Jackknife jackknife(
      FittedModel model, ErrorGrid.Cell choice, Workspaces workspaces, Compute compute) {
    FitSettings atChoice =
        settings.at(settings.lambdas()[choice.lambdaIndex()], choice.components());
    return Jackknife.of(
        model.coefficients(), shape.with(atChoice), workspaces, folds.firstRepeat(), compute);
  }

  /** A gap filled with its column's mean leaves the range as it is. */
  private ColumnSummary rangesWithoutGaps(int[] rows, Compute compute) {
    Preprocessed filled =
        Preprocessed.learn(data.predictors(), List.of(new Step.FillGaps()), rows, compute);
    return ColumnSummary.of(filled.predictors(), rows, compute);
  }

  private boolean isLeastSquares() {
    return settings.method() == Method.LEAST_SQUARES;
  }
}
