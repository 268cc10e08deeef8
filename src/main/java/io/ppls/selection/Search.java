package io.ppls.selection;

import io.ppls.data.Dataset;
import io.ppls.engine.Engine;
import io.ppls.engine.Solution;
import io.ppls.model.Regression;
import org.jspecify.annotations.Nullable;

/**
 * What a grid search found.
 *
 * @param engine still ready, for diagnostics that fit the folds again
 * @param validation null without folds
 * @param fallbacks how many fits had to start over, for precision
 */
public record Search(
    SearchPlan plan,
    Engine engine,
    @Nullable Validation validation,
    Solution solution,
    Regression regression,
    long fallbacks) {
  /** The errors of all cells, and the held-out performance of the chosen one. */
  public record Validation(ErrorGrid grid, ErrorGrid.Cell choice, HeldOut heldOut) {}

  /**
   * With one value per response.
   *
   * @param predictions [response][sampled row]
   * @param impartial the same, each at the cell that would have been chosen without that row
   */
  public record HeldOut(
      double[] rmse, double[] q2, double[] bias, double[][] predictions, double[][] impartial) {}

  public Dataset data() {
    return plan.problem().data();
  }

  public double lambda() {
    return plan.problem()
        .settings()
        .lambdas()[validation == null ? 0 : validation.choice().lambdaIndex()];
  }

  /** The chosen count. Without folds nothing is chosen, and it is as many as the model has. */
  public int components() {
    return validation != null
        ? validation.choice().components()
        : Math.max(1, Math.min(plan.problem().components(), solution.components()));
  }
}
