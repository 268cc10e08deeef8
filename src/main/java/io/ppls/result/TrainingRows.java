package io.ppls.result;

import io.ppls.data.Replicates;
import io.ppls.data.Weights;
import io.ppls.linalg.Matrices;
import io.ppls.selection.Confidence;
import java.util.List;
import java.util.Optional;

/**
 * The training rows, or a sample of them. The matrices are [response][row].
 *
 * @param numbers in the user's table, from 1
 * @param labels empty if the rows have none, like the weights
 * @param heldOut empty without validation
 * @param novelty while the row was held out; empty in format 1, and if no predictor varies
 */
public record TrainingRows(
    int[] numbers,
    List<String> labels,
    double[] weights,
    double[][] observed,
    double[][] fitted,
    double[][] heldOut,
    double[] novelty) {

  public int count() {
    return numbers.length;
  }

  /** Empty if the row has none. */
  public String label(int row) {
    return labels.isEmpty() ? "" : labels.get(row);
  }

  /**
   * How sure the errors of these rows are, or of all the rows that they are a sample of.
   *
   * @param groups [row]; empty if there are none
   * @param effectiveSize of all the rows
   */
  public Optional<Confidence> confidence(
      double[] rmse, int[] groups, boolean isSample, double effectiveSize) {
    // A row's chance to be sampled follows its weight, so the weight must not count again.
    Weights own = isSample || weights.length == 0 ? Weights.equal(count()) : Weights.given(weights);
    return Confidence.of(
        rmse,
        Matrices.minus(heldOut, observed),
        new Replicates(count(), groups, own),
        effectiveSize);
  }

  /** The held-out predictions if there are any, and otherwise the fitted values. */
  public double[][] predicted() {
    return heldOut.length > 0 ? heldOut : fitted;
  }
}
