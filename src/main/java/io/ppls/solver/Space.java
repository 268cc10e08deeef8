package io.ppls.solver;

/**
 * The operators of {@link ConjugateGradients} for a batch of trials, numbered from 0. They take
 * many vectors at once, as [vector][entry], each with the number of its trial.
 *
 * <p>The dot product of one direction's image with another direction is that of their training
 * scores. Residuals have the same form as images. Among columns, a direction is a weight vector v
 * and its image is X'X v. Among rows, a direction holds the scores of all rows, and its image is
 * those times the training weights. Products ignore a direction's entries beyond the image's
 * length.
 */
public interface Space {
  /**
   * A trial before its first component.
   *
   * @param residuals [response][entry], which the solver overwrites
   * @param weights [response]: how much each counts when a component is chosen
   * @param sizes [response]: the norm that the residual's rounding error is relative to
   */
  record Start(double[][] residuals, double[] weights, double[] sizes) {}

  int trials();

  Start start(int trial);

  /** M times each residual: the direction of steepest gain under the penalty. */
  double[][] precondition(int[] trials, double[][] residuals);

  /** Each direction's image. */
  double[][] multiply(int[] trials, double[][] directions);

  /** Returns OPEN if a direction with this energy is more than rounding error. */
  ComponentPath.State checkPrecision(ProposedDirection proposal, double energy);
}
