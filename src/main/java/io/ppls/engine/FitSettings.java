package io.ppls.engine;

import io.ppls.features.KernelFunction;
import io.ppls.features.Spline;
import io.ppls.features.Step;
import io.ppls.linalg.BandMatrix;
import java.util.List;

/**
 * A checked spec, with every default filled in.
 *
 * @param components the length of the component axis
 */
public record FitSettings(
    Method method,
    int components,
    boolean scale,
    boolean scaleResponses,
    Expansion expansion,
    Penalty penalty,
    double[] lambdas,
    List<Step> steps,
    Selection selection,
    boolean blockSelection,
    boolean jackknife) {

  /** How the coefficients are estimated. */
  public enum Method {
    PLS,
    SIMPLS,
    PCR,
    LEAST_SQUARES
  }

  /** How a cell of the grid is chosen. */
  public enum Selection {
    MINIMUM,
    ONE_STANDARD_ERROR
  }

  /** The kind of basis, before it has learned anything from data. */
  public sealed interface Expansion {
    /** The predictors as they are. */
    record Linear() implements Expansion {}

    /** B-splines of each predictor. */
    record Splines(Spline.Shape shape) implements Expansion {}

    /** Similarities to the training rows. */
    record Kernel(KernelFunction function) implements Expansion {}
  }

  /** K in P = lambda * K. */
  public sealed interface Penalty {
    /** K is zero. */
    record None() implements Penalty {}

    /** The same K for every fold. */
    record Fixed(BandMatrix matrix) implements Penalty {}

    /** A diagonal learned from each fold's training rows. */
    record Correlation() implements Penalty {}
  }

  /** Design columns per predictor. */
  int blockSize() {
    return expansion instanceof Expansion.Splines splines ? splines.shape().size() : 1;
  }

  boolean isSpline() {
    return expansion instanceof Expansion.Splines;
  }

  boolean isKernel() {
    return expansion instanceof Expansion.Kernel;
  }

  boolean scalesColumns() {
    return scale && !isSpline();
  }

  /** Whether one matrix of inner products between rows serves every fold. */
  boolean sharesKernel() {
    boolean dependsOnCenter =
        expansion instanceof Expansion.Kernel kernel
            && kernel.function() instanceof KernelFunction.Polynomial;
    return !scalesColumns() && !dependsOnCenter && !(penalty instanceof Penalty.Correlation);
  }

  /** The same fit at one cell of the grid. */
  FitSettings at(double lambda, int count) {
    return new FitSettings(
        method,
        count,
        scale,
        scaleResponses,
        expansion,
        penalty,
        new double[] {lambda},
        steps,
        selection,
        blockSelection,
        jackknife);
  }
}
