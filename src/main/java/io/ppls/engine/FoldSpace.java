package io.ppls.engine;

import io.ppls.solver.ComponentPath;
import io.ppls.solver.Space;
import java.util.List;

/** A batch of trials in one space, which can also score their held-out rows. */
interface FoldSpace extends Space {
  /** Receives one path's scores, [component][row], of some held-out rows. */
  interface ScoreSink {
    void accept(int path, int[] rows, double[][] scores);
  }

  /** Makes a path that the solver has ended ready for use. */
  default ComponentPath finish(ComponentPath path) {
    return path;
  }

  /** Scores rows that a fold holds out. All the paths must belong to that fold. */
  void heldOutScores(List<ComponentPath> paths, int[] heldOut, ScoreSink sink);
}
