package io.ppls.learner;

import io.ppls.data.Dataset;
import io.ppls.data.FoldScheme;
import io.ppls.engine.FitSettings;
import io.ppls.model.Model;
import io.ppls.pool.Compute;
import io.ppls.selection.ErrorGrid;
import io.ppls.selection.SearchPlan;

/** Validates every lambda and component count in one sweep, chooses, and refits on all rows. */
public record GridSearch(FitSettings settings, FoldScheme scheme, ErrorGrid.Rule rule)
    implements Learner {
  @Override
  public Model learn(Dataset data, Compute compute) {
    return plan(data).run(compute, share -> {}).regression().model();
  }

  /** Sizes the search. No arithmetic runs yet. */
  public SearchPlan plan(Dataset data) {
    return SearchPlan.of(settings, data, scheme.split(data), rule);
  }
}
