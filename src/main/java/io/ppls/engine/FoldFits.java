package io.ppls.engine;

import io.ppls.data.Fold;
import io.ppls.solver.ComponentPath;
import java.util.List;

/** The finished paths of one fold's trials in one batch. */
record FoldFits(
    Workspace workspace, FoldSpace space, List<Trial> trials, List<ComponentPath> paths) {
  /** The cast holds for every fold whose model is needed. */
  ModelSpace models() {
    return (ModelSpace) space;
  }

  Trial trial(ComponentPath path) {
    return trials.get(path.trial());
  }

  Training training() {
    return trial(paths.get(0)).training();
  }

  Fold fold() {
    return training().fold;
  }
}
