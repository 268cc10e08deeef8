package io.ppls.selection;

import static io.ppls.error.ErrorCode.TOO_FEW_ROWS;

import io.ppls.data.Dataset;
import io.ppls.data.FoldScheme;
import io.ppls.data.Folds;
import io.ppls.engine.FitSettings;
import io.ppls.engine.Planner;
import io.ppls.engine.Problem;
import io.ppls.error.JobException;
import io.ppls.features.Features;
import io.ppls.features.FittedModel;
import io.ppls.pool.Compute;

/** Validates every lambda and component count in one sweep, chooses, and refits on all rows. */
public record GridSearch(FitSettings settings, FoldScheme scheme, ErrorGrid.Rule rule)
    implements Learner {
  @Override
  public FittedModel learn(Dataset data, Compute compute) {
    return plan(data).run(compute, share -> {}).model();
  }

  /** Sizes the search, with no more components than the data allows. No arithmetic runs yet. */
  public SearchPlan plan(Dataset data) {
    Folds folds = scheme.split(data);
    if (folds.smallestTrainingSet() < 2) {
      throw new JobException(
          TOO_FEW_ROWS,
          "One fold leaves a single row to train on, and two are needed. Add rows, or use smaller folds.");
    }
    int most = mostComponents(data, folds);
    FitSettings capped =
        settings.at(settings.lambdas(), Math.min(settings.estimator().components(), most));
    Problem problem = Problem.of(data, capped, folds);
    return new SearchPlan(problem, new Planner(problem).best(), rule, most);
  }

  private int mostComponents(Dataset data, Folds folds) {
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
