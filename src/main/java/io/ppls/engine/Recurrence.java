package io.ppls.engine;

import static io.ppls.error.ErrorCode.NUMERICAL_RANGE;

import io.ppls.engine.Trajectory.State;
import io.ppls.error.JobException;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import java.util.ArrayList;
import java.util.List;

/**
 * Penalized PLS as preconditioned conjugate gradients, for many trials in step. X is never
 * deflated, and every component count comes from the one pass.
 */
final class Recurrence {
  /** If conjugation took this many times what it left, its rounding errors need a second pass. */
  private static final double HEAVY_CANCELLATION = 1e4;

  /** Beyond this, it left nothing but rounding errors. */
  private static final double TOTAL_CANCELLATION = 1e26;

  private Recurrence() {}

  static List<Trajectory> run(
      Form form, List<Trial> trials, Weights weights, int steps, Compute compute) {
    List<Trajectory> paths =
        trials.stream().map(trial -> new Trajectory(trial, form.start(trial))).toList();
    List<Trajectory> open = new ArrayList<>(paths);
    for (int step = 0; step < steps && !open.isEmpty(); step++) {
      compute.checkpoint();
      advance(form, weights.propose(form, open));
      open.removeIf(path -> path.state != State.OPEN);
    }
    return paths;
  }

  private static void advance(Form form, List<Candidate> candidates) {
    int count = candidates.size();
    List<Trial> trials = new ArrayList<>(count);
    double[][] directions = new double[count][];
    double[] removed = new double[count];
    for (int i = 0; i < count; i++) {
      Trajectory path = candidates.get(i).path();
      trials.add(path.trial);
      directions[i] = candidates.get(i).direction();
      removed[i] = path.conjugate(directions[i], null);
    }
    double[][] images = count == 0 ? directions : form.multiply(trials, directions);
    for (int i = 0; i < count; i++) {
      accept(form, candidates.get(i), images[i], removed[i]);
    }
  }

  private static void accept(Form form, Candidate candidate, double[] image, double removed) {
    Trajectory path = candidate.path();
    double[] direction = candidate.direction();
    double energy = Vectors.dot(image, direction);
    if (removed > HEAVY_CANCELLATION * energy) {
      path.conjugate(direction, image);
      energy = Vectors.dot(image, direction);
    }
    if (!Double.isFinite(energy)) {
      throw overflow();
    }
    path.state = form.judge(candidate, energy);
    if (path.state == State.OPEN && removed >= TOTAL_CANCELLATION * energy) {
      path.state = State.EXHAUSTED;
    }
    if (path.state == State.OPEN) {
      path.advance(direction, image, energy);
    }
  }

  static JobException overflow() {
    return new JobException(
        NUMERICAL_RANGE,
        "The arithmetic overflowed. Set scale, lower the kernel's degree, or correct extreme values.");
  }
}
