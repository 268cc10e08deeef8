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
 * @param scoreLimit the {@link #offClass} distance that few held-out rows exceeded
 */
public record Classifier(Model scores, Linear logits, double scoreLimit) implements Model {
  @Override
  public <T> T accept(Visitor<T> visitor) {
    return visitor.classifier(this);
  }

  @Override
  public double[][] predict(double[][] inputs, Compute compute) {
    return softmax(logits.predict(scores.predict(inputs, compute), compute));
  }

  /**
   * Above 1, a row's scores fit no class. A class that lies between the known ones shows only in
   * this, as its predictors are well within their range. It may overwrite the inputs.
   */
  public double novelty(double[] inputs, Compute compute) {
    return offClass(scores.predict(new double[][] {inputs}, compute)[0]) / scoreLimit;
  }

  /** The squared distance of a row's scores from the nearest class's indicators. */
  public static double offClass(double[] scores) {
    double[] errors = scores.clone();
    errors[Classes.likeliest(scores)]--;
    return Vectors.dot(errors, errors);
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
