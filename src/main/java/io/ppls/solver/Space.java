package io.ppls.solver;

/**
 * The operators of {@link ConjugateGradients} for a batch of trials, numbered from 0. They take
 * many vectors at once, each with the number of its trial.
 *
 * <p>An image is such that image . other direction is the inner product of their training scores,
 * and residuals live with the images. Among columns a direction is a weight vector v and its image
 * is X'X v. Among rows a direction is the scores of all rows, and its image is those times the
 * training weights. A direction may be longer than an image: the extra entries only ride along.
 */
public interface Space {
  /**
   * A trial before its first component.
   *
   * @param residuals [response][entry], which the solver takes over
   * @param weights [response]: how much say each has in a component
   * @param sizes [response]: the norm that the residual's rounding error is relative to
   */
  record Start(double[][] residuals, double[] weights, double[] sizes) {}

  int trials();

  Start start(int trial);

  /** M times each residual: the direction of steepest gain under the penalty. */
  double[][] precondition(int[] trials, double[][] residuals);

  /** Each direction's image. */
  double[][] multiply(int[] trials, double[][] directions);

  /** Whether a direction with this energy is more than rounding error. */
  ComponentPath.State checkPrecision(ProposedDirection proposal, double energy);
}
