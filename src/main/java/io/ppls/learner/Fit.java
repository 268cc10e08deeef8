package io.ppls.learner;

import io.ppls.data.RowSample;
import io.ppls.diagnostics.Diagnosis;
import io.ppls.error.FitWarning;
import io.ppls.model.Model;
import io.ppls.pool.Compute;
import io.ppls.selection.Assessment;
import io.ppls.selection.HeldOut;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What a learner returns: a model, how it was chosen, and how well it predicts.
 *
 * @param assessment empty if no rows were held out
 * @param sample the rows that the held-out predictions and the diagnosis cover
 * @param predictions [response][row]: of every row while the learner's own folds held it out
 * @param setAside rows that the model did not learn from; the sample has none of them
 * @param diagnosis is worked out on demand, because the fits in outer folds need none
 */
public record Fit(
    Model model,
    Choice choice,
    Optional<Assessment> assessment,
    RowSample sample,
    HeldOut heldOut,
    Function<Compute, double[][]> predictions,
    SetAside setAside,
    Function<Compute, Diagnosis> diagnosis,
    Effort effort,
    List<FitWarning> warnings) {

  /**
   * What it took.
   *
   * @param route how the fits were computed
   * @param fallbacks how many of them had to start over; null if they were not counted
   */
  public record Effort(String route, long fits, @Nullable Long fallbacks) {}
}
