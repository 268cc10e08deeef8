package io.ppls.testing;

import io.ppls.engine.Planner;
import io.ppls.job.FitPlan;
import io.ppls.learner.GridSearch;
import io.ppls.selection.SearchPlan;
import io.ppls.spec.CheckedSpec;
import java.util.List;

/** Takes the plan of an ordinary fit apart, to compare the routes that can carry it out. */
public final class Routes {
  private Routes() {}

  public static SearchPlan search(FitPlan plan) {
    return ((GridSearch.Planned) plan.spec().plan()).search();
  }

  public static String name(FitPlan plan) {
    return search(plan).route().name();
  }

  /** The same plan by every possible route. A plan that is no single search has only itself. */
  public static List<FitPlan> all(FitPlan plan) {
    CheckedSpec spec = plan.spec();
    if (!(spec.plan() instanceof GridSearch.Planned planned)) {
      return List.of(plan);
    }
    SearchPlan search = planned.search();
    return new Planner(search.problem())
        .possibleRoutes().stream()
            .map(
                route ->
                    new SearchPlan(search.problem(), route, search.rule(), search.mostComponents()))
            .map(other -> new GridSearch.Planned(other, planned.withJackknife()))
            .map(
                other ->
                    new CheckedSpec(
                        spec.choice(),
                        spec.data(),
                        spec.folds(),
                        spec.features(),
                        other,
                        spec.effective(),
                        spec.format(),
                        spec.warnings()))
            .map(other -> new FitPlan(other, 0))
            .toList();
  }
}
