package io.ppls.design;

import io.ppls.data.Rounding;
import io.ppls.linalg.Vectors;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** The B-splines of one predictor. */
public final class Spline implements Term {
  /** How the splines are extrapolated outside the training range. */
  public enum Tails {
    CLAMP,
    LINEAR,
    DECAY
  }

  /** Where the knots go. */
  public enum Spacing {
    EVEN,
    QUANTILES
  }

  /** What all predictors' splines have in common. */
  public record Shape(int size, int degree, Tails tails, Spacing spacing) {
    int support() {
      return degree + 1;
    }

    /** The intervals between knots that the training range is cut into. */
    int cells() {
      return size - degree;
    }
  }

  /**
   * The scale on which the splines are evaluated. There, x is at (x - origin + margin) / step.
   *
   * @param knots all of them, on that scale
   */
  public record Scale(double origin, double margin, double step, double[] knots) {}

  private final Shape shape;
  private final double lower;
  private final double upper;
  private final double margin;
  private final double step;

  /** The knots from lower to upper if they are at quantiles; empty if they are evenly spaced. */
  private final double[] quantiles;

  private Spline(Shape shape, double lower, double upper, double[] quantiles) {
    this.shape = shape;
    this.lower = lower;
    this.upper = upper;
    this.quantiles = quantiles;
    this.margin = quantiles.length > 0 ? 0 : upper > lower ? 0.01 * (upper - lower) : 0.01;
    this.step = (upper - lower + 2 * margin) / shape.cells();
  }

  /** Takes the least and the greatest training value. */
  public static Spline even(double lower, double upper, Shape shape) {
    return new Spline(shape, lower, upper, new double[0]);
  }

  /**
   * Restores a spline at quantiles from its {@link #knots}. Returns empty if they are not valid.
   */
  public static Optional<Spline> onKnots(double[] knots, Shape shape) {
    double[] inner = Arrays.copyOfRange(knots, shape.degree(), shape.size() + 1);
    if (Arrays.stream(inner).allMatch(knot -> knot == inner[0])) {
      return Optional.of(even(inner[0], inner[0], shape));
    }
    boolean rising = IntStream.range(0, shape.cells()).allMatch(i -> inner[i] < inner[i + 1]);
    return rising
        ? Optional.of(new Spline(shape, inner[0], inner[shape.cells()], inner))
        : Optional.empty();
  }

  /**
   * Overwrites the training values. Only the distinct ones count, so that ties cannot stack knots.
   */
  static Spline atQuantiles(double[] values, Shape shape) {
    Arrays.sort(values);
    double upper = values[values.length - 1];
    int last = 0;
    for (double value : values) {
      if (Rounding.separates(values[last], value)) {
        values[++last] = value;
      }
    }
    values[last] = upper;
    double[] quantiles = new double[shape.cells() + 1];
    for (int i = 0; i < quantiles.length; i++) {
      double rank = (double) i * last / shape.cells();
      int below = (int) rank;
      quantiles[i] =
          values[below] + (rank - below) * (values[Math.min(below + 1, last)] - values[below]);
      quantiles[i] = i == 0 ? quantiles[i] : Math.max(quantiles[i], Math.nextUp(quantiles[i - 1]));
    }
    return new Spline(shape, values[0], quantiles[shape.cells()], quantiles);
  }

  public Scale scale() {
    double[] knots = Vectors.of(size() + support(), i -> knot(i - shape.degree()));
    return isEven() ? new Scale(lower, margin, step, knots) : new Scale(0, 0, 1, knots);
  }

  public Shape shape() {
    return shape;
  }

  /** The least training value. */
  public double lower() {
    return lower;
  }

  public double upper() {
    return upper;
  }

  /** Returns {@code count} evenly spaced points over the training range. */
  public double[] evenPoints(int count) {
    return Vectors.of(count, i -> lower() + (upper() - lower()) * i / (count - 1));
  }

  /** If the knots are at the quantiles of a constant predictor, they all coincide. */
  public double[] knots() {
    int degree = shape.degree();
    if (shape.spacing() == Spacing.QUANTILES && isEven()) {
      return Vectors.filled(shape.size() + degree + 1, lower);
    }
    return Vectors.of(
        shape.size() + degree + 1,
        i -> isEven() ? lower - margin + (i - degree) * step : knot(i - degree));
  }

  /** Whether most distinct values fall between the same two knots, where the curve cannot bend. */
  public boolean crowds(double[] values) {
    double[] distinct = Arrays.stream(values).distinct().toArray();
    Map<Integer, Integer> counts = new HashMap<>();
    for (double value : distinct) {
      counts.merge(cellAt(position(value)), 1, Integer::sum);
    }
    return isEven()
        && shape.cells() > 4
        && distinct.length > 10
        && 2 * Collections.max(counts.values()) > distinct.length;
  }

  @Override
  public int size() {
    return shape.size();
  }

  @Override
  public int support() {
    return shape.support();
  }

  @Override
  public void evaluate(double[] points, int[] firsts, double[] values) {
    int support = support();
    int lastCell = shape.cells() - 1;
    boolean isEvenCubic = support == 4 && isEven();
    double[] one = new double[support];
    for (int i = 0; i < points.length; i++) {
      if (isEvenCubic && points[i] >= lower && points[i] <= upper) {
        double position = (points[i] - lower + margin) / step;
        firsts[i] = Math.min((int) position, lastCell);
        evenCubic(position - firsts[i], values, 4 * i);
      } else {
        firsts[i] = evaluate(points[i], one);
        System.arraycopy(one, 0, values, i * support, support);
      }
    }
  }

  @Override
  public void expand(double point, double[] row, int offset) {
    double[] values = new double[support()];
    System.arraycopy(values, 0, row, offset + evaluate(point, values), values.length);
  }

  @Override
  public boolean matches(Term other) {
    return other instanceof Spline that
        && lower == that.lower
        && upper == that.upper
        && Arrays.equals(quantiles, that.quantiles);
  }

  /** Writes the values of the splines that may be non-zero at x, and returns which is the first. */
  private int evaluate(double x, double[] values) {
    if (!Double.isFinite(x)) {
      Arrays.fill(values, Double.NaN);
      return 0;
    }
    double inside = Math.max(lower, Math.min(upper, x));
    boolean outside = lower < upper ? x != inside : Rounding.separates(inside, x);
    if (outside && shape.tails() == Tails.DECAY) {
      return evaluateFading(position(x), values);
    }
    double position = position(inside);
    int cell = Math.min(cellAt(position), shape.cells() - 1);
    deBoor(position, cell, shape.degree(), values);
    if (outside && shape.tails() == Tails.LINEAR && shape.degree() > 0) {
      addTangent(position, cell, isEven() ? (x - inside) / step : x - inside, values);
    }
    return cell;
  }

  /** Past the ends, some of the splines that would cover a cell do not exist. */
  private int evaluateFading(double position, double[] values) {
    int support = support();
    double bounded = Math.max(knot(-support), Math.min(knot(size()), position));
    int cell = cellAt(bounded);
    int first = Math.max(0, Math.min(cell, shape.cells() - 1));
    double[] covering = new double[support];
    deBoor(bounded, cell, shape.degree(), covering);
    for (int i = 0; i < support; i++) {
      int source = first + i - cell;
      values[i] = source >= 0 && source < support ? covering[source] : 0;
    }
    return first;
  }

  /** A B-spline's slope is a difference of two B-splines of one degree less. */
  private void addTangent(double position, int cell, double distance, double[] values) {
    int degree = shape.degree();
    double[] lowerDegree = new double[degree];
    deBoor(position, cell, degree - 1, lowerDegree);
    for (int i = 0; i < degree; i++) {
      double rise =
          distance * degree * lowerDegree[i] / (knot(cell + i + 1) - knot(cell + i + 1 - degree));
      values[i] -= rise;
      values[i + 1] += rise;
    }
  }

  /** The Cox-de Boor recursion. */
  private void deBoor(double position, int cell, int degree, double[] values) {
    if (degree == 3 && isEven()) {
      evenCubic(position - cell, values, 0);
      return;
    }
    values[0] = 1;
    for (int order = 1; order <= degree; order++) {
      double carried = 0;
      for (int i = 0; i < order; i++) {
        double left = knot(cell + i + 1 - order);
        double right = knot(cell + i + 1);
        double share = values[i] / (right - left);
        values[i] = carried + (right - position) * share;
        carried = (position - left) * share;
      }
      values[order] = carried;
    }
  }

  /**
   * The recursion in closed form for evenly spaced cubics, at a fraction of the way through a cell.
   */
  private static void evenCubic(double fraction, double[] values, int at) {
    double rest = 1 - fraction;
    values[at] = rest * rest * rest * (1.0 / 6);
    values[at + 1] = 2.0 / 3 - fraction * fraction * (1 - fraction / 2);
    values[at + 2] = 2.0 / 3 - rest * rest * (1 - rest / 2);
    values[at + 3] = fraction * fraction * fraction * (1.0 / 6);
  }

  /** Maps x to the scale of {@link #knot}. Even knots become whole numbers, which are exact. */
  private double position(double x) {
    return isEven() ? (x - lower + margin) / step : x;
  }

  /** Where a cell starts. Past each end, the steps are as long as the one at that end. */
  private double knot(int cell) {
    if (isEven()) {
      return cell;
    }
    int near = Math.max(0, Math.min(cell, shape.cells()));
    int end = Math.min(near, shape.cells() - 1);
    return quantiles[near] + (cell - near) * (quantiles[end + 1] - quantiles[end]);
  }

  private int cellAt(double position) {
    if (isEven()) {
      return (int) Math.floor(position);
    }
    int found = Arrays.binarySearch(quantiles, position);
    int cell = Math.max(0, Math.min(found >= 0 ? found : -found - 2, shape.cells()));
    boolean within = position >= lower && position <= upper;
    return within
        ? cell
        : cell + (int) Math.floor((position - knot(cell)) / (knot(cell + 1) - knot(cell)));
  }

  private boolean isEven() {
    return quantiles.length == 0;
  }
}
