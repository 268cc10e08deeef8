package io.ppls.plain;

import java.util.Arrays;

/** Multinomial logistic regression by plain gradient descent, with normal priors. */
public final class PlainLogistic {
  private PlainLogistic() {}

  /**
   * Fits to some rows, which may repeat, and gives the probabilities of new scores as [row][class].
   */
  public static double[][] probabilities(
      double[][] scores, int[] classes, int[] rows, double[][] unseen) {
    int count = scores[0].length;
    double[][] theta = new double[count][count + 1];
    double[][] velocity = new double[count][count + 1];
    for (int step = 0; step < 3_000; step++) {
      double[][] gradient =
          Dense.matrix(count, count + 1, (k, j) -> theta[k][j] / (j < count ? 30 : 1e4));
      for (int row : rows) {
        double[] p = softmax(theta, scores[row]);
        for (int k = 0; k < count; k++) {
          for (int j = 0; j <= count; j++) {
            gradient[k][j] +=
                (p[k] - (classes[row] == k ? 1 : 0)) * (j < count ? scores[row][j] : 1);
          }
        }
      }
      for (int k = 0; k < count; k++) {
        for (int j = 0; j <= count; j++) {
          velocity[k][j] = 0.97 * velocity[k][j] - gradient[k][j] / rows.length;
          theta[k][j] += velocity[k][j];
        }
      }
    }
    return Arrays.stream(unseen).map(row -> softmax(theta, row)).toArray(double[][]::new);
  }

  private static double[] softmax(double[][] theta, double[] scores) {
    double[] odds = new double[scores.length];
    double total = 0;
    for (int k = 0; k < odds.length; k++) {
      double logit = theta[k][scores.length];
      for (int j = 0; j < scores.length; j++) {
        logit += theta[k][j] * scores[j];
      }
      odds[k] = Math.exp(logit);
      total += odds[k];
    }
    for (int k = 0; k < odds.length; k++) {
      odds[k] /= total;
    }
    return odds;
  }
}
