package io.ppls.diagnostics;

import io.ppls.data.ColumnSummary;
import io.ppls.data.Dataset;
import io.ppls.engine.Planner;
import io.ppls.engine.Problem;
import io.ppls.engine.RowSample;
import io.ppls.engine.Solution;
import io.ppls.features.FittedModel;
import io.ppls.pool.Compute;
import io.ppls.selection.Search;
import io.ppls.selection.SearchPlan;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * What there is to say about the model that a search found.
 *
 * @param components null for least squares, and if there is no direction at all
 * @param ranges of the predictors, before preprocessing
 */
public record Diagnosis(
    SampledRows sample,
    @Nullable Components components,
    @Nullable Jackknife jackknife,
    ColumnSummary ranges) {
  public static Diagnosis of(Search search, boolean withJackknife, Compute compute) {
    Problem problem = search.plan().problem();
    Solution solution = search.solution();
    boolean hasComponents =
        !problem.settings().estimator().isLeastSquares() && solution.components() > 0;
    Components components =
        hasComponents ? Components.of(solution, problem.blocks(), problem.data().weights()) : null;
    Dataset sampled = problem.data().subset(RowSample.of(problem).allRows());
    return new Diagnosis(
        SampledRows.of(
            sampled, search.model(), components == null ? null : components.space(), compute),
        components,
        withJackknife ? Jackknife.of(search, problem.folds().perRepeat()) : null,
        search.engine().summary());
  }

  /**
   * An upper estimate of the heap after the search: what it keeps, this, and the result's message.
   */
  public static double bytes(SearchPlan plan, boolean withJackknife, int threads) {
    Problem problem = plan.problem();
    int sampled = RowSample.of(problem).size();
    double perColumn =
        7.0 * problem.components() + (withJackknife ? 12 : 4) * problem.responses() + 24;
    double chunks =
        2.0
            * Math.min(sampled, threads * FittedModel.CHUNK)
            * (problem.modelColumns() + problem.blocks().columns());
    double points =
        problem.modelColumns() == problem.blocks().columns()
            ? 0
            : 3.0 * problem.rows() * problem.blocks().columns();
    double perRow = 2.0 * problem.components() + 8 * problem.responses() + 40;
    double engine =
        withJackknife
            ? new Planner(problem.foldModelsAt(0, problem.components()))
                .bytes(plan.route(), threads)
            : new Planner(problem).keptBytes(plan.route(), threads);
    double grid = 6.0 * problem.lambdas() * problem.components() * (problem.responses() + 6);
    return engine
        + Double.BYTES
            * (perColumn * problem.modelColumns() + chunks + points + perRow * sampled + grid);
  }

  public OptionalDouble qLimit() {
    return components == null
        ? OptionalDouble.empty()
        : components.qLimit(sample.places(), sample.data().weights());
  }
}
