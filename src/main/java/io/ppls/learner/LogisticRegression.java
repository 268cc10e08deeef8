package io.ppls.learner;

import io.ppls.data.Weights;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.model.Classifier;
import io.ppls.model.Linear;
import io.ppls.pool.Compute;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Multinomial logistic regression of classes on their scores, by Newton's method. Each step is
 * solved by conjugate gradients, since the Hessian grows with the fourth power of the classes.
 *
 * <p>The parameters are one row for each class: its coefficients, followed by its intercept.
 */
final class LogisticRegression {
  /** The variance of a normal prior on each coefficient. It keeps separated classes finite. */
  static final double COEFFICIENT_VARIANCE = 30;

  /** This prior only fixes the intercepts' common level, and that of a class without rows. */
  static final double INTERCEPT_VARIANCE = 1e4;

  private static final int MOST_STEPS = 100;
  private static final double CONVERGED = 1e-20;

  private final double[][] rows;
  private final int[] observed;
  private final double[] counts;
  private final double[] precisions;
  private final int classes;
  private final Compute compute;

  /** Takes the scores as [row][class]. A row's weight counts as that many copies of it. */
  LogisticRegression(double[][] scores, int[] observed, Weights weights, Compute compute) {
    this.classes = scores[0].length;
    this.rows =
        Matrices.of(
            scores.length, i -> Vectors.of(classes + 1, j -> j < classes ? scores[i][j] : 1));
    this.observed = observed;
    double copies = weights.observations() / weights.total();
    this.counts = Vectors.of(scores.length, row -> copies * weights.of(row));
    this.precisions =
        Vectors.of(classes + 1, j -> 1 / (j < classes ? COEFFICIENT_VARIANCE : INTERCEPT_VARIANCE));
    this.compute = compute;
  }

  Linear logits() {
    double[][] parameters = Matrices.zeros(classes, classes + 1);
    for (int count = 0; count < MOST_STEPS; count++) {
      double[][] probabilities = Classifier.softmax(times(parameters));
      double[][] errors = Matrices.copy(probabilities);
      IntStream.range(0, rows.length).forEach(row -> errors[row][observed[row]]--);
      double[][] gradient = gathered(errors, parameters);
      double[][] step = newtonStep(probabilities, gradient);
      double gain = dot(step, gradient);
      if (!(gain > CONVERGED * Vectors.sum(counts))) {
        break;
      }
      parameters = descended(parameters, step, gain);
    }
    double[][] found = parameters;
    return new Linear(
        Vectors.of(classes, k -> found[k][classes]),
        Matrices.of(classes, k -> Arrays.copyOf(found[k], classes)));
  }

  /** Halves the step until the loss falls, or until rounding would hide that it does. */
  private double[][] descended(double[][] parameters, double[][] step, double gain) {
    double before = loss(parameters);
    for (double share = 1; ; share /= 2) {
      double[][] next = Matrices.copy(parameters);
      Matrices.addScaled(-share, step, next);
      if (share * gain < 1e-10 * before || loss(next) <= before - share * gain / 4) {
        return next;
      }
    }
  }

  /** Solves Hessian times step = gradient, to three digits. */
  private double[][] newtonStep(double[][] probabilities, double[][] gradient) {
    double[][] step = Matrices.zeros(classes, classes + 1);
    double[][] residual = Matrices.copy(gradient);
    double[][] direction = Matrices.copy(gradient);
    double first = dot(gradient, gradient);
    double squares = first;
    for (int count = 0; count < 2 * classes * (classes + 1) && squares > 1e-6 * first; count++) {
      double[][] image = hessianTimes(probabilities, direction);
      double length = squares / dot(direction, image);
      Matrices.addScaled(length, direction, step);
      Matrices.addScaled(-length, image, residual);
      double[][] next = Matrices.copy(residual);
      Matrices.addScaled(dot(residual, residual) / squares, direction, next);
      direction = next;
      squares = dot(residual, residual);
    }
    return step;
  }

  private double[][] hessianTimes(double[][] probabilities, double[][] direction) {
    double[][] changes = times(direction);
    for (int row = 0; row < rows.length; row++) {
      Vectors.shift(-Vectors.dot(probabilities[row], changes[row]), changes[row]);
      Vectors.multiply(probabilities[row], changes[row]);
    }
    return gathered(changes, direction);
  }

  /** Sums each row times its value for each class, and adds the prior's pull on the parameters. */
  private double[][] gathered(double[][] values, double[][] parameters) {
    double[][] sums = Matrices.copy(parameters);
    for (int k = 0; k < classes; k++) {
      Vectors.multiply(precisions, sums[k]);
      for (int row = 0; row < rows.length; row++) {
        Vectors.addScaled(counts[row] * values[row][k], rows[row], sums[k]);
      }
    }
    return sums;
  }

  private double loss(double[][] parameters) {
    double[][] probabilities = Classifier.softmax(times(parameters));
    double loss = 0;
    for (int row = 0; row < rows.length; row++) {
      loss -= counts[row] * Math.log(probabilities[row][observed[row]]);
    }
    for (double[] own : parameters) {
      loss += Vectors.dot(precisions, Vectors.of(own.length, j -> own[j] * own[j])) / 2;
    }
    return loss;
  }

  /** Gives [row][class]. */
  private double[][] times(double[][] parameters) {
    compute.checkpoint();
    return Matrices.of(
        rows.length, row -> Vectors.of(classes, k -> Vectors.dot(parameters[k], rows[row])));
  }

  private static double dot(double[][] a, double[][] b) {
    return IntStream.range(0, a.length).mapToDouble(k -> Vectors.dot(a[k], b[k])).sum();
  }
}
