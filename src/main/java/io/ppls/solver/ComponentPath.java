package io.ppls.solver;

import io.ppls.linalg.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** One trial's components so far. Their training scores are orthonormal. */
public final class ComponentPath {
  /** Whether more components can follow. */
  public enum State {
    OPEN,
    /** No direction is left; later components repeat the last model. */
    EXHAUSTED,
    /** The space cannot resolve the next direction; a more precise one must start over. */
    IMPRECISE
  }

  /** [component][entry], like the images. Both arrays have spare room at their ends. */
  double[][] directions = new double[8][];

  double[][] images = new double[8][];

  /** [response]: the sum of its residual's squares, which each step keeps up to date. */
  final double[] residualSquares;

  private final int trial;
  private final Space.Start start;
  private final List<double[]> responseLoadings = new ArrayList<>();
  private double[] energies = new double[8];
  private State state = State.OPEN;

  ComponentPath(int trial, Space.Start start) {
    this.trial = trial;
    this.start = start;
    this.residualSquares =
        Vectors.of(residuals().length, r -> Vectors.dot(residuals()[r], residuals()[r]));
  }

  /** The number of its trial in the space. */
  public int trial() {
    return trial;
  }

  public State state() {
    return state;
  }

  public int length() {
    return responseLoadings.size();
  }

  /** [component][entry]: the first {@code count} directions. */
  public double[][] directions(int count) {
    return Arrays.copyOf(directions, count);
  }

  public double[] direction(int component) {
    return directions[component];
  }

  public double[][] images(int count) {
    return Arrays.copyOf(images, count);
  }

  /** [response]: the regression of the responses on one component's scores. */
  public double[] responseLoadings(int component) {
    return responseLoadings.get(component);
  }

  /** The sum of squares of a component's scores, before they were scaled to length 1. */
  public double energy(int component) {
    return energies[component];
  }

  /** [response]: the sizes that {@link Space.Start} gave. */
  public double[] responseSizes() {
    return start.sizes();
  }

  /** The same model as a path with no images, whose directions are each response's coefficients. */
  public ComponentPath summed() {
    ComponentPath sum = new ComponentPath(trial, start);
    int responses = residuals().length;
    for (int r = 0; r < responses; r++) {
      int response = r;
      double[] coefficients = new double[residuals()[r].length];
      Vectors.addRows(
          Vectors.of(length(), a -> responseLoadings(a)[response]),
          0,
          directions,
          0,
          length(),
          coefficients);
      sum.append(
          coefficients,
          new double[0],
          1,
          Vectors.of(responses, other -> other == response ? 1 : 0));
    }
    sum.close(state);
    return sum;
  }

  /** [response][entry]. */
  double[][] residuals() {
    return start.residuals();
  }

  double[] responseWeights() {
    return start.weights();
  }

  void append(double[] direction, double[] image, double energy, double[] loadings) {
    int length = length();
    if (length == directions.length) {
      directions = directions(2 * length);
      images = images(2 * length);
      energies = Arrays.copyOf(energies, 2 * length);
    }
    directions[length] = direction;
    images[length] = image;
    energies[length] = energy;
    responseLoadings.add(loadings);
  }

  void close(State reason) {
    state = reason;
  }
}
