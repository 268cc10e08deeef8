package io.ppls.learner;

import io.ppls.data.Dataset;
import io.ppls.data.Folds;
import io.ppls.diagnostics.Diagnosis;
import io.ppls.engine.FitSettings;
import io.ppls.pool.Compute;
import io.ppls.selection.ErrorGrid;
import io.ppls.selection.HeldOut;
import io.ppls.selection.Search;
import io.ppls.selection.SearchPlan;
import java.util.function.DoubleConsumer;

/** Validates every lambda and component count in one sweep, chooses, and refits on all rows. */
public record GridSearch(FitSettings settings, ErrorGrid.Rule rule, boolean withJackknife)
    implements Learner {

  @Override
  public Planned plan(Dataset data, Folds folds) {
    return new Planned(SearchPlan.of(settings, data, folds, rule), withJackknife);
  }

  /** The search on one dataset. */
  public record Planned(SearchPlan search, boolean withJackknife) implements Plan {
    @Override
    public double work() {
      return search.work();
    }

    @Override
    public double bytes(int threads) {
      return Math.max(search.bytes(threads), Diagnosis.bytes(search, withJackknife, threads));
    }

    @Override
    public Fit run(Compute compute, DoubleConsumer progress) {
      Search found = search.run(compute, progress);
      return new Fit(
          found.regression().model(),
          Choice.ofCell(found.lambda(), found.components()),
          found.validation().map(Search.Validation::assessment),
          found.sample(),
          found.validation().map(Search.Validation::heldOut).orElse(HeldOut.NONE),
          found::everyHeldOut,
          SetAside.NONE,
          later -> Diagnosis.of(found, withJackknife, later),
          new Fit.Effort(search.route().name(), search.problem().fits(), found.fallbacks()),
          new SearchWarnings(found).all());
    }
  }
}
