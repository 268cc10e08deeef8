package io.ppls.diagnostics;

import io.ppls.data.Dataset;
import io.ppls.data.Folds;
import io.ppls.data.RowSample;
import io.ppls.data.Weights;
import io.ppls.engine.FitSettings;
import io.ppls.linalg.Matrices;
import io.ppls.model.Pipeline;
import io.ppls.pool.Compute;
import io.ppls.preprocessing.LearnedPreprocessing;
import io.ppls.selection.ErrorGrid;
import io.ppls.selection.Search;
import io.ppls.selection.SearchPlan;
import java.util.List;
import java.util.Optional;
import java.util.function.IntUnaryOperator;

/**
 * An applicability domain, and the novelty of the rows that it was learned from.
 *
 * @param heldOut [sampled row]: its novelty while it was held out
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
   * Measures novelty among the principal components of the scaled predictors, for a model without
   * loadings of its own. It is empty if no predictor varies.
   */
  static Optional<Novelty> ofPredictors(
      Dataset all,
      Folds folds,
      RowSample sample,
      LearnedPreprocessing preprocessing,
      Compute compute) {
    if (all.predictors().count() == 0) {
      return Optional.empty();
    }
    Dataset raw = sample.of(all).withResponse(0);
    double[][] rows = Matrices.of(sample.size(), raw.predictors()::row);
    compute.forEach(rows.length, row -> preprocessing.apply(rows[row]));
    Dataset data = raw.withPredictors(raw.predictors().withRows(rows)).withoutCategories();

    Search search = principalComponents(data).run(compute, share -> {});
    if (search.solution().components() == 0) {
      return Optional.empty();
    }
    Components components =
        Components.of(search.solution(), search.plan().problem().blocks(), data.weights());
    List<ScoreSpace.Place> places =
        Refits.of(search, folds.among(sample.rows()))
            .map(Refits::places)
            .orElseGet(
                () ->
                    SampledRows.of(
                            data, search.regression(), Optional.of(components.space()), compute)
                        .places());
    Pipeline features = Pipeline.of(new LearnedPreprocessing(new double[0], preprocessing.steps()));
    return Optional.of(of(features, components, places, data.weights()));
  }

  /**
   * The novelty of every row: held out if it has a slot among the sampled rows, and else as new.
   */
  double[] ofAllRows(
      Dataset data, IntUnaryOperator slotOf, LearnedPreprocessing preprocessing, Compute compute) {
    LearnedPreprocessing filling = new LearnedPreprocessing(preprocessing.fillValues(), List.of());
    double[] all = new double[data.rowCount()];
    compute.forEach(
        all.length,
        row -> {
          int slot = slotOf.applyAsInt(row);
          if (slot >= 0) {
            all[row] = heldOut[slot];
          } else {
            double[] inputs = data.inputs(row);
            filling.apply(inputs);
            all[row] = domain.novelty(domain.locate(inputs, compute));
          }
        });
    return all;
  }

  /** An upper estimate of the heap for {@link #ofPredictors}. */
  public static double bytes(Dataset data, Folds folds, int sampleSize, int threads) {
    int predictors = data.predictors().count();
    if (predictors == 0) {
      return 0;
    }
    RowSample sample = RowSample.draw(data, folds, sampleSize);
    SearchPlan plan = principalComponents(sample.of(data).withResponse(0).withoutCategories());
    return plan.bytes(threads)
        + Refits.bytes(plan, folds.among(sample.rows()), threads)
        + Double.BYTES * (sample.size() + 4.0 * PRINCIPAL_COMPONENTS) * (predictors + 4);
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
