package io.ppls.engine;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** What tells the methods apart: how each proposes the next direction. Serves one batch. */
interface Weights {
  /** One candidate per path, except for paths that it closes. */
  List<Candidate> propose(Form form, List<Trajectory> paths);

  static Weights of(FitSettings settings, int responses) {
    if (settings.blockSelection()) {
      return new BlockWeights(settings.blockSize());
    }
    return switch (settings.method()) {
      case PLS, LEAST_SQUARES -> Weights::nipals;
      // With one response the two give the same components.
      case SIMPLS -> responses == 1 ? Weights::nipals : new SimplsWeights();
      case PCR -> new PrincipalWeights(settings.components());
    };
  }

  /** The paper's w = M X' (residual). */
  static List<Candidate> nipals(Form form, List<Trajectory> paths) {
    double[][][] directions = steepest(form, paths);
    List<Candidate> candidates = new ArrayList<>(paths.size());
    for (int i = 0; i < directions.length; i++) {
      candidates.add(Candidate.dominant(paths.get(i), directions[i]));
    }
    return candidates;
  }

  /** [path][response]: every residual, preconditioned. */
  static double[][][] steepest(Form form, List<Trajectory> paths) {
    int responses = paths.get(0).residuals.length;
    List<Trial> trials = new ArrayList<>(paths.size() * responses);
    double[][] residuals = new double[paths.size() * responses][];
    for (Trajectory path : paths) {
      for (double[] residual : path.residuals) {
        residuals[trials.size()] = residual;
        trials.add(path.trial);
      }
    }
    double[][] flat = form.precondition(trials, residuals);
    double[][][] directions = new double[paths.size()][][];
    Arrays.setAll(directions, i -> Arrays.copyOfRange(flat, i * responses, (i + 1) * responses));
    return directions;
  }
}
