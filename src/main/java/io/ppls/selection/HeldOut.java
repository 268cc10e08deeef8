package io.ppls.selection;

import io.ppls.linalg.Vectors;

/**
 * What sampled rows were predicted to be while they were held out, as [response][sampled row].
 *
 * @param impartial the same, but each from the model that would have been chosen without that row
 * @param disagreements [response][standard]: between two instruments; empty without a transfer
 */
public record HeldOut(double[][] predictions, double[][] impartial, double[][] disagreements) {
  public HeldOut(double[][] predictions, double[][] impartial) {
    this(predictions, impartial, new double[0][]);
  }

  public static final HeldOut NONE = new HeldOut(new double[0][], new double[0][]);

  public boolean isOfTransfer() {
    return disagreements.length > 0;
  }

  /** The root mean square of a response's disagreements, or 0 without a transfer. */
  public double disagreement(int response) {
    return isOfTransfer()
        ? Vectors.norm(disagreements[response]) / Math.sqrt(disagreements[response].length)
        : 0;
  }
}
