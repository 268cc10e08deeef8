package io.ppls.engine;

import io.ppls.linalg.Products;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import io.ppls.solver.ComponentPath;

/**
 * Computes a fold's errors from the Gram matrix of its held-out rows, to save a pass over them. The
 * sums of squares are differences of larger sums, so this works only if few digits cancel.
 */
final class GramErrors {
  /** If the terms exceed their difference by at most this factor, nine digits are left. */
  private static final double CANCELLATION = 1e6;

  private GramErrors() {}

  /** Fills in the errors' sums. If too many digits cancel, it changes nothing and returns false. */
  static boolean fill(
      FoldErrors errors, Training training, ComponentPath path, Moments heldOut, Compute compute) {
    double[][] directions = path.directions(path.length());
    double[][] images = Products.timesSymmetric(directions, heldOut.gram(), compute);
    double[] means = training.columns.means();
    int responses = training.cross.length;
    double[] squares = new double[errors.squares().length];
    double[] sums = new double[squares.length];
    int lastCount = squares.length / responses - 1;
    for (int r = 0; r < responses; r++) {
      double[] coefficients = new double[means.length];
      double[] image = new double[means.length];
      int used = 0;
      for (int count = 0; count <= lastCount; count++) {
        for (; used < FoldErrors.stepsIn(count, lastCount, path); used++) {
          Vectors.addScaled(path.responseLoadings(used)[r], directions[used], coefficients);
          Vectors.addScaled(path.responseLoadings(used)[r], images[used], image);
        }
        // Each residual is y - z . coefficients - intercept.
        double intercept = training.responses.means()[r] - Vectors.dot(means, coefficients);
        double rawSum =
            heldOut.responses().values()[r] - Vectors.dot(heldOut.columns().values(), coefficients);
        double rawSquares =
            heldOut.responses().squares()[r]
                - 2 * Vectors.dot(heldOut.cross()[r], coefficients)
                + Vectors.dot(image, coefficients);
        int cell = count * responses + r;
        sums[cell] = rawSum - heldOut.weight() * intercept;
        squares[cell] = rawSquares - intercept * (rawSum + sums[cell]);
        if (!(size(coefficients, r, heldOut) < CANCELLATION * squares[cell])) {
          return false;
        }
      }
    }
    Vectors.add(squares, errors.squares());
    Vectors.add(sums, errors.sums());
    return true;
  }

  private static double size(double[] coefficients, int response, Moments heldOut) {
    double[] weighted = coefficients.clone();
    Vectors.multiply(heldOut.columns().squares(), weighted);
    return heldOut.responses().squares()[response] + Vectors.dot(weighted, coefficients);
  }
}
