package io.ppls.engine;

import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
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

  /** [component][response]: the regression of the responses on the scores. */
  final List<double[]> responseLoadings = new ArrayList<>();

  State state = State.OPEN;

  private double[][] directions = new double[8][];
  private double[][] images = new double[8][];
  private int length;
  private double[] reach = {};
  private int reached;

  Trajectory(Trial trial, double[][] residuals) {
    this.trial = trial;
    this.residuals = residuals;
  }

  int length() {
    return length;
  }

  /** The first so many. */
  double[][] directions(int count) {
    return Arrays.copyOf(directions, count);
  }

  double[][] images(int count) {
    return Arrays.copyOf(images, count);
  }

  /**
   * Makes a direction's scores orthogonal to all earlier ones. In theory only the last needs it, so
   * that comes first; in practice the others drift.
   *
   * @param image kept in step, if it is known yet
   * @return the sum of squares taken from the scores
   */
  double conjugate(double[] direction, double @Nullable [] image) {
    if (length == 0) {
      return 0;
    }
    int last = length - 1;
    double[] overlaps = new double[length];
    overlaps[last] = -Vectors.dot(images[last], direction);
    Vectors.addScaled(overlaps[last], directions[last], direction);
    Vectors.dots(images, 0, last, direction, overlaps);
    for (int a = 0; a < last; a++) {
      overlaps[a] = -overlaps[a];
    }
    Vectors.addRows(overlaps, 0, directions, 0, last, direction);
    if (image != null) {
      Vectors.addRows(overlaps, 0, images, 0, length, image);
    }
    return Vectors.dot(overlaps, overlaps);
  }

  /** Per entry, how far the steps so far have moved a coefficient, for a response of norm 1. */
  double[] reach() {
    if (reach.length == 0) {
      reach = new double[residuals[0].length];
    }
    double[] squares = trial.training().total.responseSquares();
    for (; reached < length; reached++) {
      double step = 0;
      for (int r = 0; r < squares.length; r++) {
        step =
            Math.max(
                step,
                squares[r] > 0
                    ? Math.abs(responseLoadings.get(reached)[r]) / Math.sqrt(squares[r])
                    : 0);
      }
      for (int j = 0; j < reach.length; j++) {
        reach[j] += step * Math.abs(directions[reached][j]);
      }
    }
    return reach;
  }

  /** Replaces all steps by their sum, one direction per response. Least squares needs no more. */
  void collapse() {
    int responses = residuals.length;
    double[][] steps = directions(length);
    directions = Matrices.zeros(responses, residuals[0].length);
    for (int r = 0; r < responses; r++) {
      int response = r;
      Vectors.addRows(
          Vectors.of(length, a -> responseLoadings.get(a)[response]),
          0,
          steps,
          0,
          length,
          directions[r]);
    }
    images = Matrices.zeros(responses, 0);
    length = responses;
    responseLoadings.clear();
    IntStream.range(0, responses)
        .forEach(r -> responseLoadings.add(Vectors.of(responses, s -> s == r ? 1 : 0)));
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
      // The old residual leaves rounding errors, which matter if the new one is much smaller.
      if (Vectors.dot(residual, residual) < 1e-6 * before) {
        Vectors.addScaled(-Vectors.dot(residual, direction), image, residual);
      }
    }
    if (length == directions.length) {
      directions = directions(2 * length);
      images = images(2 * length);
    }
    directions[length] = direction;
    images[length++] = image;
    responseLoadings.add(loadings);
  }
}
