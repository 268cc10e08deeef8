package io.ppls.model;

import io.ppls.data.Classes;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import java.util.Arrays;
import java.util.List;

/**
 * Turns a regression on the indicators of some classes into their probabilities.
 *
 * @param scores predicts the indicators
 * @param logits takes those scores to each class's log probability, up to a constant
 */
public record Classifier(Model scores, Linear logits) implements Model {
  @Override
  public <T> T accept(Visitor<T> visitor) {
    return visitor.classifier(this);
  }

  @Override
  public double[][] predict(double[][] inputs, Compute compute) {
    return softmax(logits.predict(scores.predict(inputs, compute), compute));
  }

  /** Overwrites each row of logits with its probabilities. */
  public static double[][] softmax(double[][] rows) {
    for (double[] row : rows) {
      double largest = row[Classes.likeliest(row)];
      Arrays.setAll(row, k -> Math.exp(row[k] - largest));
      Vectors.scale(1 / Vectors.sum(row), row);
    }
    return rows;
  }

  @Override
  public Model rescaled(double[] slopes, double[] offsets) {
    throw new UnsupportedOperationException("Probabilities cannot be moved along a line.");
  }

  /** These predict the scores, not the probabilities. */
  @Override
  public List<Regression> regressions() {
    return scores.regressions();
  }
}
