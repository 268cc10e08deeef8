package io.ppls.data;

import java.util.List;

/**
 * The data of one fit.
 *
 * @param responses [response][row]
 * @param rowNumbers each row's number in the user's table, from 1
 */
public record Dataset(
    Predictors predictors, double[][] responses, List<String> responseNames, int[] rowNumbers) {

  public int rowCount() {
    return predictors.rowCount();
  }
}
