package io.ppls.diagnostics;

import io.ppls.data.Dataset;
import io.ppls.data.Folds;
import io.ppls.data.Weights;
import io.ppls.engine.FitSettings;
import io.ppls.engine.Problem;
import io.ppls.engine.RowSample;
import io.ppls.linalg.Matrices;
import io.ppls.model.Pipeline;
import io.ppls.pool.Compute;
import io.ppls.preprocessing.LearnedPreprocessing;
import io.ppls.selection.ErrorGrid;
import io.ppls.selection.Search;
import io.ppls.selection.SearchPlan;
import java.util.List;
import java.util.Optional;

/**
 * A domain, and how the rows that it was learned from fare in it.
 *
 * @param heldOut [sampled row]: its novelty
 */
public record Novelty(ApplicabilityDomain domain, double[] heldOut) {
  private static final int PRINCIPAL_COMPONENTS = 10;
  private static final int ROWS_PER_COMPONENT = 4;

  static Novelty of(
      Pipeline features, Components components, List<ScoreSpace.Place> places, Weights weights) {
    ApplicabilityDomain domain = ApplicabilityDomain.of(features, components, places, weights);
    return new Novelty(domain, places.stream().mapToDouble(domain::novelty).toArray());
  }

  /**
   * Among the principal components of the scaled predictors, for a model without loadings of its
   * own. Empty if no predictor varies.
   */
  public static Optional<Novelty> ofPredictors(
      Problem problem, LearnedPreprocessing preprocessing, Compute compute) {
    if (problem.data().predictors().count() == 0) {
      return Optional.empty();
    }
    int[] sample = RowSample.of(problem).allRows();
    Dataset raw = problem.data().subset(sample).withResponse(0);
    double[][] rows = Matrices.of(sample.length, raw.predictors()::row);
    compute.forEach(rows.length, row -> preprocessing.apply(rows[row]));
    Dataset data = raw.withPredictors(raw.predictors().withRows(rows)).withoutCategories();

    Search search = principalComponents(data).run(compute, share -> {});
    if (search.solution().components() == 0) {
      return Optional.empty();
    }
    Components components =
        Components.of(search.solution(), search.plan().problem().blocks(), data.weights());
    List<ScoreSpace.Place> places =
        Refits.of(search, problem.folds().among(sample))
            .map(Refits::places)
            .orElseGet(
                () ->
                    SampledRows.of(data, search.regression(), components.space(), compute)
                        .places());
    Pipeline features = Pipeline.of(new LearnedPreprocessing(new double[0], preprocessing.steps()));
    return Optional.of(of(features, components, places, data.weights()));
  }

  /** An upper estimate of the heap for {@link #ofPredictors}. */
  public static double bytes(Problem problem, int threads) {
    if (problem.data().predictors().count() == 0) {
      return 0;
    }
    int[] sample = RowSample.of(problem).allRows();
    SearchPlan plan =
        principalComponents(problem.data().subset(sample).withResponse(0).withoutCategories());
    return plan.bytes(threads)
        + Refits.bytes(plan, problem.folds().among(sample), threads)
        + Double.BYTES
            * (sample.length + 4.0 * PRINCIPAL_COMPONENTS)
            * (problem.data().predictors().count() + 4);
  }

  private static SearchPlan principalComponents(Dataset data) {
    int count =
        (int)
            Math.max(
                1,
                Math.min(
                    PRINCIPAL_COMPONENTS,
                    data.weights().observations() / ROWS_PER_COMPONENT + 1e-9));
    return SearchPlan.of(
        FitSettings.principalComponents(count),
        data,
        Folds.none(data.rowCount()),
        ErrorGrid.Rule.MINIMUM);
  }
}
