package io.ppls.engine;

import java.util.List;

/**
 * The two operators of the recurrence, in one space. They take many trials' vectors at once, so
 * that a step of all of them is one matrix product.
 *
 * <p>A <i>direction</i> stands for a component. Its <i>image</i> is such that image . other
 * direction is the inner product of their training scores. Residuals live with the images. Among
 * columns a direction is a weight vector v and its image is X'X v; among rows a direction is the
 * scores of all rows and its image is those of the training rows. A direction may be longer than an
 * image: the extra entries only ride along.
 */
interface Form {
  /** Turns a path into weights on design columns. Holds on to none of the form's matrices. */
  interface Lift {
    Solution solution(Trajectory path, int components);
  }

  /** Hears scores [path][component][row] of some held-out rows. */
  interface ScoreSink {
    void accept(int[] rows, double[][][] scores);
  }

  /** One residual per response, before any component. */
  double[][] start(Trial trial);

  /** The direction of steepest gain for each residual, under its trial's penalty. */
  double[][] precondition(List<Trial> trials, double[][] residuals);

  /** Each direction's image. */
  double[][] multiply(List<Trial> trials, double[][] directions);

  /** Whether a direction, whose scores have this sum of squares, is more than rounding error. */
  Trajectory.State judge(Candidate candidate, double energy);

  /** The first principal components' directions. */
  List<Candidate> principalDirections(Trajectory path, int count);

  /** The paths all belong to one fold, which holds the rows out. */
  void heldOutScores(List<Trajectory> paths, int[] heldOut, ScoreSink sink);

  Lift lift();
}
