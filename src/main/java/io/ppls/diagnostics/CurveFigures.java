package io.ppls.diagnostics;

/**
 * What is drawn beside a model's fitted curves.
 *
 * @param rug [predictor][quantile] of the values that each curve was fitted to
 * @param bands [response][predictor][point]: 95% half-widths; empty if they were not worked out
 */
public record CurveFigures(double[][] rug, double[][][] bands) {
  public static final CurveFigures NONE = new CurveFigures(new double[0][], new double[0][][]);
}
