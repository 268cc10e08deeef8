package io.ppls.solver;

import io.ppls.pool.Compute;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Proposes the next direction, which is where the methods differ. Each solve needs a new rule. */
public interface DirectionRule {
  /** Returns one proposal for each path, except for the paths that it closes. */
  List<ProposedDirection> propose(Space space, List<ComponentPath> paths, Compute compute);

  /** The paper's w = M r. Several responses' w are combined for the greatest covariance. */
  static DirectionRule pls() {
    return (space, paths, compute) -> {
      double[][][] directions = steepest(space, paths);
      List<ProposedDirection> proposals = new ArrayList<>(paths.size());
      for (int i = 0; i < directions.length; i++) {
        proposals.add(ProposedDirection.dominant(paths.get(i), directions[i], compute));
      }
      return proposals;
    };
  }

  /** [path][response][entry]: every residual, preconditioned. */
  static double[][][] steepest(Space space, List<ComponentPath> paths) {
    int responses = paths.get(0).residuals().length;
    int[] trials = new int[paths.size() * responses];
    double[][] residuals = new double[trials.length][];
    for (int i = 0; i < trials.length; i++) {
      trials[i] = paths.get(i / responses).trial();
      residuals[i] = paths.get(i / responses).residuals()[i % responses];
    }
    double[][] flat = space.precondition(trials, residuals);
    double[][][] directions = new double[paths.size()][][];
    Arrays.setAll(directions, i -> Arrays.copyOfRange(flat, i * responses, (i + 1) * responses));
    return directions;
  }
}
