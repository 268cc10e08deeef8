package io.ppls.diagnostics;

import io.ppls.data.ColumnSummary;
import io.ppls.data.Dataset;
import io.ppls.engine.Planner;
import io.ppls.engine.Problem;
import io.ppls.engine.RowSample;
import io.ppls.engine.Solution;
import io.ppls.model.Pipeline;
import io.ppls.model.Regression;
import io.ppls.pool.Compute;
import io.ppls.selection.Search;
import io.ppls.selection.SearchPlan;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What there is to say about the model that a search found.
 *
 * @param components null for least squares, and if there is no direction at all
 * @param ranges of the predictors, before preprocessing
 * @param bands as in {@link Refits}
 */
public record Diagnosis(
    SampledRows sample,
    @Nullable Components components,
    @Nullable Jackknife jackknife,
    ColumnSummary ranges,
    Optional<Novelty> novelty,
    double[][][] bands) {
  public static Diagnosis of(Search search, boolean withJackknife, Compute compute) {
    Problem problem = search.plan().problem();
    Solution solution = search.solution();
    boolean hasComponents =
        !problem.settings().estimator().isLeastSquares() && solution.components() > 0;
    Components components =
        hasComponents ? Components.of(solution, problem.blocks(), problem.data().weights()) : null;
    int[] rows = RowSample.of(problem).allRows();
    Regression model = search.regression();
    SampledRows sample =
        SampledRows.of(
            problem.data().subset(rows),
            model,
            components == null ? null : components.space(),
            compute);
    Jackknife jackknife = withJackknife ? Jackknife.of(search, problem.folds().perRepeat()) : null;
    Optional<Refits> refits =
        refits(problem, withJackknife) ? Refits.of(search, problem.folds()) : Optional.empty();
    List<ScoreSpace.Place> places =
        refits
            .map(Refits::places)
            .filter(all -> !all.isEmpty())
            .map(all -> Arrays.stream(rows).mapToObj(all::get).toList())
            .orElse(sample.places());
    Optional<Novelty> novelty =
        problem.settings().hasLoadings()
            ? Optional.ofNullable(components)
                .map(own -> Novelty.of(model.features(), own, places, sample.data().weights()))
            : Novelty.ofPredictors(problem, model.features().preprocessing(), compute);
    return new Diagnosis(
        sample,
        components,
        jackknife,
        search.engine().summary(),
        novelty,
        refits.map(Refits::bands).orElse(new double[0][][]));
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
            * Math.min(sampled, threads * Dataset.CHUNK)
            * (problem.modelColumns() + problem.blocks().columns());
    double points =
        problem.modelColumns() == problem.blocks().columns()
            ? 0
            : 3.0 * problem.rows() * problem.blocks().columns();
    double perRow = 2.0 * problem.components() + 10 * problem.responses() + 40;
    double engine =
        withJackknife
            ? new Planner(problem.foldModelsAt(0, problem.components()))
                .bytes(plan.route(), threads)
            : new Planner(problem).keptBytes(plan.route(), threads);
    double grid = 6.0 * problem.lambdas() * problem.components() * (problem.responses() + 6);
    double further =
        Math.max(
            refits(problem, withJackknife) ? Refits.bytes(plan, problem.folds(), threads) : 0,
            problem.settings().hasLoadings() ? 0 : Novelty.bytes(problem, threads));
    return engine
        + further
        + Double.BYTES
            * (perColumn * problem.modelColumns() + chunks + points + perRow * sampled + grid);
  }

  public Domains domains(Pipeline features) {
    Optional<ApplicabilityDomain> found = novelty.map(Novelty::domain);
    return hasQ()
        ? new Domains(found, Optional.empty())
        : new Domains(
            Optional.ofNullable(components)
                .map(
                    own ->
                        new ApplicabilityDomain(
                            features,
                            own.space(),
                            own.t2Limit().orElse(Double.POSITIVE_INFINITY),
                            Double.POSITIVE_INFINITY,
                            Double.NaN)),
            found);
  }

  /** Whether the model's own components are its domain, so that it has a Q. */
  public boolean hasQ() {
    return components != null && components.space().loadings().length > 0;
  }

  /** On many rows they would serve only the curves' bands, which are narrow there. */
  private static boolean refits(Problem problem, boolean withJackknife) {
    boolean curves = problem.settings().features().basis().drawsCurves();
    return Refits.areNeeded(problem)
        ? curves || problem.settings().hasLoadings()
        : curves && withJackknife;
  }
}
