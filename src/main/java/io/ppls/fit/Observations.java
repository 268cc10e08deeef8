package io.ppls.fit;

import java.util.List;

/**
 * The data of one fit.
 *
 * @param responses [response][row]
 * @param rowNumbers each row's number in the user's table, from 1
 */
public record Observations(
    Predictors predictors, double[][] responses, List<String> responseNames, int[] rowNumbers) {

  public int rowCount() {
    return predictors.rowCount();
  }
}
