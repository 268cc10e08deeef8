package io.ppls.selection;

import io.ppls.data.Dataset;
import io.ppls.data.RowSample;
import io.ppls.engine.Engine;
import io.ppls.engine.Problem;
import io.ppls.engine.Solution;
import io.ppls.model.Regression;
import io.ppls.pool.Compute;
import java.util.Optional;

/**
 * What a grid search found.
 *
 * @param engine is kept for the diagnostics that fit the folds again
 * @param sample the rows that have held-out predictions
 * @param validation empty without folds
 * @param fallbacks how many fits had to start over because they lost precision
 */
public record Search(
    SearchPlan plan,
    Engine engine,
    RowSample sample,
    Optional<Validation> validation,
    Solution solution,
    Regression regression,
    long fallbacks) {

  /** The cell that was chosen, and how it did on held-out rows. */
  public record Validation(Assessment assessment, ErrorGrid.Cell choice, HeldOut heldOut) {}

  public Dataset data() {
    return plan.problem().data();
  }

  /**
   * Gives [response][row], for a search with folds. Beyond its sample, that takes another search.
   */
  public double[][] everyHeldOut(Compute compute) {
    if (sample.isWhole()) {
      return validation.orElseThrow().heldOut().predictions();
    }
    Problem problem = plan.problem();
    return SearchPlan.of(
            problem.settings().at(new double[] {lambda()}, components()),
            data(),
            problem.folds(),
            ErrorGrid.Rule.MINIMUM)
        .run(RowSample.all(data()), compute, share -> {})
        .everyHeldOut(compute);
  }

  public double lambda() {
    int index = validation.map(found -> found.choice.lambdaIndex()).orElse(0);
    return plan.problem().settings().lambdas()[index];
  }

  /** The chosen count. Without folds nothing is chosen, and it is as many as the model has. */
  public int components() {
    return validation
        .map(found -> found.choice.components())
        .orElse(Math.max(1, Math.min(plan.problem().components(), solution.components())));
  }
}
