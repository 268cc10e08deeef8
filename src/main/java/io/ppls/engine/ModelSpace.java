package io.ppls.engine;

import io.ppls.solver.ComponentPath;
import io.ppls.solver.ProposedDirection;
import java.util.List;
import java.util.function.IntFunction;

/**
 * A space that can also give its trials' models and principal components. Only the rotated space
 * cannot, and {@link RotatedRoute} sends it no fold that needs them.
 */
interface ModelSpace extends FoldSpace {
  /** The directions of up to {@code count} leading principal components of a path's trial. */
  List<ProposedDirection> principalDirections(ComponentPath path, int count);

  /**
   * [row]: Q, the squared distance of each held-out row from the components, on scaled columns.
   *
   * @param scores [component][row]
   */
  double[] squaredResiduals(ComponentPath path, int[] rows, double[][] scores);

  /** Gives the solution for a component count, and keeps none of the space's matrices alive. */
  IntFunction<Solution> solutions(ComponentPath path);
}
