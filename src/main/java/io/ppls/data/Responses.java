package io.ppls.data;

import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import java.util.List;
import java.util.Optional;

/**
 * The columns to predict.
 *
 * @param values [response][row]
 * @param classes present if the responses are their indicators, which are 1 in a class's own rows
 */
public record Responses(List<String> names, double[][] values, Optional<Classes> classes) {
  public Responses(List<String> names, double[][] values) {
    this(names, values, Optional.empty());
  }

  /** Takes the position of each row's class. */
  public static Responses indicating(Classes classes, int[] ofRow) {
    return new Responses(
        classes.probabilityNames(),
        Matrices.of(classes.count(), k -> Vectors.of(ofRow.length, row -> ofRow[row] == k ? 1 : 0)),
        Optional.of(classes));
  }

  /** [row]: the position of its class. It is empty for a regression. */
  public int[] classOfEachRow() {
    int[] ofRow = new int[classes.isPresent() ? values[0].length : 0];
    for (int k = 1; k < count(); k++) {
      for (int row = 0; row < ofRow.length; row++) {
        ofRow[row] = values[k][row] == 1 ? k : ofRow[row];
      }
    }
    return ofRow;
  }

  public int count() {
    return values.length;
  }

  /** [response]. The variance is exactly 0 if the response varies only by rounding error. */
  public double[] variances(Weights weights) {
    return Vectors.of(
        count(), r -> Rounding.isConstant(values[r]) ? 0 : weights.variance(values[r]));
  }

  Responses subset(int[] rows) {
    return new Responses(names, Matrices.of(count(), r -> Vectors.pick(values[r], rows)), classes);
  }
}
