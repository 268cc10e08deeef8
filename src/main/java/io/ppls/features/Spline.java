package io.ppls.features;

import io.ppls.linalg.Vectors;

/**
 * The B-splines of one predictor, on equally spaced knots.
 *
 * @param lower the least training value
 * @param upper the greatest training value
 */
public record Spline(double lower, double upper, Shape shape) {
  /** What the splines do outside the training range. */
  public enum Tails {
    CLAMP,
    LINEAR,
    DECAY
  }

  /** What all predictors' splines have in common. */
  public record Shape(int size, int degree, Tails tails) {
    /** How many of the splines can be non-zero at one point. */
    public int support() {
      return degree + 1;
    }
  }

  public double[] knots() {
    int degree = shape.degree();
    return Vectors.of(shape.size() + degree + 1, i -> lower - margin() + (i - degree) * step());
  }

  /**
   * Writes the values at x of {@link Shape#support} consecutive splines; all others are zero.
   *
   * @return the index of the first of them
   */
  public int evaluate(double x, double[] values) {
    double inside = Math.max(lower, Math.min(upper, x));
    if (shape.tails() == Tails.DECAY && x != inside) {
      return evaluateFading(position(x), values);
    }
    double position = position(inside);
    int cell = Math.min((int) position, lastCell());
    uniform(position - cell, shape.degree(), values);
    if (shape.tails() == Tails.LINEAR && x != inside && shape.degree() > 0) {
      addTangent(position - cell, (x - inside) / step(), values);
    }
    return cell;
  }

  /** The same at many points, whose values are written end to end. */
  public void evaluate(double[] points, int[] firsts, double[] values) {
    int support = shape.support();
    double margin = margin();
    double step = step();
    int lastCell = lastCell();
    double[] one = new double[support];
    for (int i = 0; i < points.length; i++) {
      if (support == 4 && points[i] >= lower && points[i] <= upper) {
        double position = (points[i] - lower + margin) / step;
        firsts[i] = Math.min((int) position, lastCell);
        cubic(position - firsts[i], values, 4 * i);
      } else {
        firsts[i] = evaluate(points[i], one);
        System.arraycopy(one, 0, values, i * support, support);
      }
    }
  }

  /** Past the ends, some of the splines that would cover a cell do not exist. */
  private int evaluateFading(double position, double[] values) {
    int support = shape.support();
    double bounded = Math.max(-support, Math.min(shape.size(), position));
    int cell = (int) Math.floor(bounded);
    int first = Math.max(0, Math.min(cell, lastCell()));
    double[] covering = new double[support];
    uniform(bounded - cell, shape.degree(), covering);
    for (int i = 0; i < support; i++) {
      int source = first + i - cell;
      values[i] = source >= 0 && source < support ? covering[source] : 0;
    }
    return first;
  }

  /** A B-spline's slope is the difference of two B-splines of one degree less. */
  private void addTangent(double fraction, double steps, double[] values) {
    double[] lowerDegree = new double[shape.degree()];
    uniform(fraction, shape.degree() - 1, lowerDegree);
    for (int i = 0; i < lowerDegree.length; i++) {
      values[i] -= steps * lowerDegree[i];
      values[i + 1] += steps * lowerDegree[i];
    }
  }

  /** The Cox-de Boor recursion on unit knots, at a fraction of the way through one cell. */
  private static void uniform(double fraction, int degree, double[] values) {
    if (degree == 3) {
      cubic(fraction, values, 0);
      return;
    }
    values[0] = 1;
    for (int order = 1; order <= degree; order++) {
      double carried = 0;
      double inverse = 1.0 / order;
      for (int i = 0; i < order; i++) {
        double share = values[i] * inverse;
        values[i] = carried + (i + 1 - fraction) * share;
        carried = (fraction + (order - 1 - i)) * share;
      }
      values[order] = carried;
    }
  }

  /** The same in closed form, for the usual degree. */
  private static void cubic(double fraction, double[] values, int at) {
    double rest = 1 - fraction;
    values[at] = rest * rest * rest * (1.0 / 6);
    values[at + 1] = 2.0 / 3 - fraction * fraction * (1 - fraction / 2);
    values[at + 2] = 2.0 / 3 - rest * rest * (1 - rest / 2);
    values[at + 3] = fraction * fraction * fraction * (1.0 / 6);
  }

  private int lastCell() {
    return shape.size() - shape.support();
  }

  private double position(double x) {
    return (x - lower + margin()) / step();
  }

  private double margin() {
    return upper > lower ? 0.01 * (upper - lower) : 0.01;
  }

  private double step() {
    return (upper - lower + 2 * margin()) / (shape.size() - shape.degree());
  }
}
