package io.ppls.engine;

import io.ppls.data.ColumnSummary;
import io.ppls.features.Design;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Ranges;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntFunction;

/**
 * Sums over some rows of a frame. They add and subtract, so a fold's training sums are the total
 * less its own.
 *
 * @param cross [response][design column]
 * @param gram transpose(Z) * Z, or no rows if it was not asked for
 */
record Moments(
    int count,
    double[] sums,
    double[] squares,
    double[][] cross,
    double[] responseSums,
    double[] responseSquares,
    double[][] gram) {

  static final double[][] NO_GRAM = {};

  /** A pass over rows that shows each slab to a visitor and returns their Gram matrix, or none. */
  interface Pass extends Function<Consumer<Design.Slab>, double[][]> {}

  static Moments of(Frame frame, int[] rows, boolean withGram, Compute compute) {
    Design design = frame.design();
    double perRow =
        design.nonZerosPerRow()
            * (ColumnSummary.READ_COST + (withGram ? design.nonZerosPerRow() / 2.0 : 0));
    // Each stripe has its own sums, which should be small beside its rows.
    Ranges stripes =
        Ranges.forWork(rows.length, perRow * rows.length, withGram ? 16 * design.columns() : 64);
    return sum(
        stripes.count(),
        stripe -> ofStripe(frame, stripes.slice(stripe, rows), withGram, compute),
        compute);
  }

  static Moments of(Frame frame, int count, Pass pass, Compute compute) {
    int responses = frame.responses().length;
    double[][] weighted = Matrices.zeros(responses + 1, frame.design().columns());
    double[] squares = new double[frame.design().columns()];
    double[] responseSums = new double[responses];
    double[] responseSquares = new double[responses];
    double[][] gram =
        pass.apply(
            slab -> {
              double[][] weights = new double[responses + 1][];
              for (int r = 0; r < responses; r++) {
                weights[r] = Vectors.pick(frame.responses()[r], slab.rows());
                responseSums[r] += Vectors.sum(weights[r]);
                responseSquares[r] += Vectors.dot(weights[r], weights[r]);
              }
              weights[responses] = Vectors.filled(slab.rows().length, 1);
              slab.addTransposeTimes(weights, weighted, compute);
              slab.addSquares(squares);
            });
    double[][] cross = Arrays.copyOf(weighted, responses);
    return new Moments(
        count, weighted[responses], squares, cross, responseSums, responseSquares, gram);
  }

  /** Without any design column. */
  static Moments ofResponses(Frame frame, int[] rows) {
    double[][] values =
        Matrices.of(frame.responses().length, r -> Vectors.pick(frame.responses()[r], rows));
    double[] none = {};
    return new Moments(
        rows.length,
        none,
        none,
        Matrices.zeros(values.length, 0),
        Vectors.of(values.length, r -> Vectors.sum(values[r])),
        Vectors.of(values.length, r -> Vectors.dot(values[r], values[r])),
        NO_GRAM);
  }

  static Moments sum(int count, IntFunction<Moments> part, Compute compute) {
    return compute.reduce(count, part, (total, next) -> total.plus(1, next));
  }

  /** Has columns, and a Gram matrix, only if both do. */
  Moments minus(Moments other) {
    return plus(-1, other);
  }

  private static Moments ofStripe(Frame frame, int[] rows, boolean withGram, Compute compute) {
    Pass pass =
        visitor -> {
          if (withGram) {
            return frame.design().scanForGram(rows, visitor, compute);
          }
          frame.design().scan(rows, visitor, compute);
          return NO_GRAM;
        };
    return of(frame, rows.length, pass, compute);
  }

  private Moments plus(int sign, Moments other) {
    return new Moments(
        count + sign * other.count,
        plus(sums, sign, other.sums),
        plus(squares, sign, other.squares),
        plus(cross, sign, other.cross),
        plus(responseSums, sign, other.responseSums),
        plus(responseSquares, sign, other.responseSquares),
        plus(gram, sign, other.gram));
  }

  private static double[][] plus(double[][] first, int sign, double[][] second) {
    return Matrices.of(Math.min(first.length, second.length), i -> plus(first[i], sign, second[i]));
  }

  private static double[] plus(double[] first, int sign, double[] second) {
    double[] sum = Arrays.copyOf(first, second.length);
    Vectors.addScaled(sign, second, sum);
    return sum;
  }
}
