package io.ppls.result;

import java.util.List;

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

  /** The held-out predictions if there are any, and otherwise the fitted values. */
  public double[][] predicted() {
    return heldOut.length > 0 ? heldOut : fitted;
  }
}
