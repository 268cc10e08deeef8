package io.ppls.engine;

import io.ppls.linalg.Products;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;

/**
 * A fold's held-out errors from its own Gram matrix, which spares a pass over its rows. The sums of
 * squares are differences of larger ones, so this serves only where few digits cancel.
 */
final class GramErrors {
  /** The most that the terms may exceed their difference by: nine digits are left. */
  private static final double CANCELLATION = 1e6;

  private GramErrors() {}

  /** Sets the errors' sums and returns true, or leaves them as they were. */
  static boolean fill(FoldErrors errors, Trajectory path, Moments heldOut, Compute compute) {
    Training training = path.trial.training();
    double[][] directions = path.directions(path.length());
    double[][] images = Products.timesSymmetric(directions, heldOut.gram(), compute);
    int responses = training.responseMeans.length;
    double[] squares = new double[errors.squares.length];
    double[] sums = new double[errors.sums.length];
    for (int r = 0; r < responses; r++) {
      double[] coefficients = new double[training.means.length];
      double[] image = new double[coefficients.length];
      int used = 0;
      for (int count = 0; count <= errors.components; count++) {
        for (; used < errors.stepsIn(count, path); used++) {
          Vectors.addScaled(path.responseLoadings.get(used)[r], directions[used], coefficients);
          Vectors.addScaled(path.responseLoadings.get(used)[r], images[used], image);
        }
        // Each residual is y - z . coefficients - intercept.
        double intercept = training.responseMeans[r] - Vectors.dot(training.means, coefficients);
        double rawSum = heldOut.responseSums()[r] - Vectors.dot(heldOut.sums(), coefficients);
        double rawSquares =
            heldOut.responseSquares()[r]
                - 2 * Vectors.dot(heldOut.cross()[r], coefficients)
                + Vectors.dot(image, coefficients);
        int cell = count * responses + r;
        sums[cell] = rawSum - heldOut.count() * intercept;
        squares[cell] = rawSquares - intercept * (rawSum + sums[cell]);
        if (!(size(coefficients, r, heldOut) < CANCELLATION * squares[cell])) {
          return false;
        }
      }
    }
    Vectors.add(squares, errors.squares);
    Vectors.add(sums, errors.sums);
    return true;
  }

  private static double size(double[] coefficients, int response, Moments heldOut) {
    double[] weighted = coefficients.clone();
    Vectors.multiply(heldOut.squares(), weighted);
    return heldOut.responseSquares()[response] + Vectors.dot(weighted, coefficients);
  }
}
