package io.ppls.fit;

import io.ppls.linalg.Vectors;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One trial's components so far. Their training scores are orthonormal. */
final class Trajectory {
  enum State {
    OPEN,
    /** No direction is left; later components repeat the last model. */
    EXHAUSTED,
    /** The form cannot resolve the next direction; a more precise one must start over. */
    IMPRECISE
  }

  final Trial trial;
  final double[][] residuals;
  final List<double[]> directions = new ArrayList<>();
  final List<double[]> images = new ArrayList<>();

  /** [component][response]: the regression of the responses on the scores. */
  final List<double[]> responseLoadings = new ArrayList<>();

  State state = State.OPEN;

  Trajectory(Trial trial, double[][] residuals) {
    this.trial = trial;
    this.residuals = residuals;
  }

  int length() {
    return directions.size();
  }

  /**
   * Makes a direction's scores orthogonal to all earlier ones. In theory only the last needs it, so
   * that comes first; in practice the others drift.
   *
   * @param image kept in step, if it is known yet
   * @return the sum of squares taken from the scores
   */
  double conjugate(double[] direction, double @Nullable [] image) {
    double removed = 0;
    for (int a = length() - 1; a >= 0; a--) {
      double overlap = Vectors.dot(images.get(a), direction);
      Vectors.addScaled(-overlap, directions.get(a), direction);
      if (image != null) {
        Vectors.addScaled(-overlap, images.get(a), image);
      }
      removed += overlap * overlap;
    }
    return removed;
  }

  /** Adds a component, and takes what it explains out of the residuals. */
  void advance(double[] direction, double[] image, double energy) {
    double unit = 1 / Math.sqrt(energy);
    Vectors.scale(unit, direction);
    Vectors.scale(unit, image);
    double[] loadings = new double[residuals.length];
    for (int r = 0; r < residuals.length; r++) {
      double[] residual = residuals[r];
      double before = Vectors.dot(residual, residual);
      loadings[r] = Vectors.dot(residual, direction);
      Vectors.addScaled(-loadings[r], image, residual);
      // Rounding leaves a trace of the old residual, which matters once the new one is much
      // smaller.
      if (Vectors.dot(residual, residual) < 1e-6 * before) {
        Vectors.addScaled(-Vectors.dot(residual, direction), image, residual);
      }
    }
    directions.add(direction);
    images.add(image);
    responseLoadings.add(loadings);
  }
}
