package io.ppls.onnx;

import io.ppls.data.Rounding;
import io.ppls.design.Spline;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;

/**
 * The Cox-de Boor recursion for all predictors at once, on tensors of [row][predictor][spline].
 *
 * @param splines one per predictor, all of the same shape
 */
record SplineNodes(List<Spline> splines) {

  /** Turns [row][predictor] into [row][design column]. */
  Tensor expand(Tensor rows) {
    Graph graph = rows.graph();
    Spline.Shape shape = splines.get(0).shape();
    Tensor inside =
        rows.clamped(graph.constant(each(Spline::lower)), graph.constant(each(Spline::upper)));
    Tensor excess = rows.minus(inside);
    // A predictor that was constant in training still counts as that constant within rounding.
    double[] tolerances =
        each(
            spline ->
                spline.lower() < spline.upper() ? 0 : Rounding.SHARE * Math.abs(spline.lower()));
    Tensor isOutside = excess.apply("Abs").apply("Greater", graph.constant(tolerances));
    Tensor basis =
        switch (shape.tails()) {
          case CLAMP -> basis(positions(inside), positions(inside));
          case LINEAR -> {
            // The last round of the recursion is linear in the position, with 1 / degree of the
            // splines' slope. Moving its position by degree * distance therefore adds the tangent.
            Tensor distances =
                excess
                    .times(isOutside.indicator())
                    .dividedBy(each(spline -> spline.scale().step()));
            yield basis(positions(inside), positions(inside).plus(distances.times(shape.degree())));
          }
          case DECAY -> {
            // Beyond the knots all splines are 0, also where the position would overflow.
            Tensor positions =
                positions(isOutside.choose(rows, inside))
                    .clamped(graph.constant(-Double.MAX_VALUE), graph.constant(Double.MAX_VALUE));
            yield basis(positions, positions);
          }
        };
    return basis
        .plus(perPredictor(rows.nanUnlessFinite()))
        .reshaped(-1, splines.size() * shape.size());
  }

  private Tensor positions(Tensor values) {
    return values
        .minus(each(spline -> spline.scale().origin()))
        .plus(each(spline -> spline.scale().margin()))
        .dividedBy(each(spline -> spline.scale().step()));
  }

  private Tensor basis(Tensor positions, Tensor positionsInLastRound) {
    int degree = splines.get(0).shape().degree();
    Tensor knots = positions.graph().constant(table(spline -> spline.scale().knots()));
    Tensor bounds = positions.graph().constant(table(SplineNodes::cellBounds));
    int count = knots.columns();
    Tensor isBefore = perPredictor(positions).apply("Less", bounds).indicator();
    Tensor values = isBefore.slice(1, count).minus(isBefore.slice(0, count - 1));
    for (int order = 1; order <= degree; order++) {
      Tensor at = perPredictor(order < degree ? positions : positionsInLastRound);
      int width = count - order;
      Tensor left = knots.slice(0, width);
      Tensor right = knots.slice(order, count);
      Tensor shares = values.dividedBy(right.minus(left));
      Tensor rising = at.minus(left).times(shares);
      Tensor falling = right.minus(at).times(shares);
      values = rising.slice(0, width - 1).plus(falling.slice(1, width));
    }
    return values;
  }

  /** At quantiles, the greatest training value is a knot, but belongs to the cell before it. */
  private static double[] cellBounds(Spline spline) {
    double[] bounds = spline.scale().knots();
    if (spline.shape().spacing() == Spline.Spacing.QUANTILES && spline.lower() < spline.upper()) {
      bounds[spline.size()] = Math.nextUp(bounds[spline.size()]);
    }
    return bounds;
  }

  private Tensor perPredictor(Tensor rows) {
    return rows.reshaped(-1, splines.size(), 1);
  }

  private double[] each(ToDoubleFunction<Spline> value) {
    return splines.stream().mapToDouble(value).toArray();
  }

  /** One row per predictor, or a single row if all are the same, as even knots are. */
  private double[][] table(Function<Spline, double[]> row) {
    double[][] rows = splines.stream().map(row).toArray(double[][]::new);
    return Arrays.stream(rows).allMatch(other -> Arrays.equals(other, rows[0]))
        ? new double[][] {rows[0]}
        : rows;
  }
}
