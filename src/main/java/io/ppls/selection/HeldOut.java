package io.ppls.selection;

/**
 * What sampled rows were predicted to be while they were held out, as [response][sampled row].
 *
 * @param impartial the same, but each from the model that would have been chosen without that row
 */
public record HeldOut(double[][] predictions, double[][] impartial) {
  public static final HeldOut NONE = new HeldOut(new double[0][], new double[0][]);
}
