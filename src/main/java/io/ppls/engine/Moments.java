package io.ppls.engine;

import io.ppls.data.ColumnSummary;
import io.ppls.data.Weights;
import io.ppls.design.Design;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Ranges;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Weighted sums over some rows. A fold's training sums are the total minus the held-out rows' sums.
 *
 * @param weight the total weight of the rows
 * @param cross [response][design column]: Y'W Z, for the design Z and the row weights W
 * @param gram [design column][design column]: Z'W Z, or empty if it was not asked for
 */
record Moments(
    int count, double weight, Sums columns, Sums responses, double[][] cross, double[][] gram) {
  static final double[][] NO_GRAM = {};

  /** [column]: the sums of the values and of their squares. */
  record Sums(double[] values, double[] squares) {
    private Sums copy(int length) {
      return new Sums(Arrays.copyOf(values, length), Arrays.copyOf(squares, length));
    }

    private void add(int sign, Sums other) {
      Vectors.addScaled(sign, other.values, values);
      Vectors.addScaled(sign, other.squares, squares);
    }
  }

  /** Shows each block of rows to a visitor, and returns their Gram matrix or {@link #NO_GRAM}. */
  interface Pass extends Function<Consumer<Design.Slab>, double[][]> {}

  static Moments of(PreparedData prepared, int[] rows, boolean withGram, Compute compute) {
    Ranges stripes =
        stripes(
            rows.length, prepared.design().columns(), prepared.design().nonZerosPerRow(), withGram);
    return compute.reduce(
        stripes.count(),
        stripe -> ofStripe(prepared, stripes.slice(stripe, rows), withGram, compute),
        (total, next) -> total.absorb(1, next));
  }

  static Moments of(
      PreparedData prepared, int[] rows, Pass pass, boolean withGram, Compute compute) {
    int responses = prepared.responses().length;
    double[][] products = Matrices.zeros(responses + 1, prepared.design().columns());
    double[] squares = new double[prepared.design().columns()];
    double[][] gram =
        pass.apply(
            slab -> {
              double[][] factors = new double[responses + 1][];
              factors[responses] = Vectors.pick(prepared.weights().values(), slab.rows());
              for (int r = 0; r < responses; r++) {
                factors[r] = Vectors.pick(prepared.responses()[r], slab.rows());
                Vectors.multiply(factors[responses], factors[r]);
              }
              slab.addTransposeTimes(factors, products, compute);
              if (!withGram) {
                slab.addSquares(factors[responses], squares);
              }
            });
    for (int j = 0; j < gram.length; j++) {
      squares[j] = gram[j][j];
    }
    Moments rest = ofResponses(prepared, rows);
    return new Moments(
        rest.count,
        rest.weight,
        new Sums(products[responses], squares),
        rest.responses,
        Arrays.copyOf(products, responses),
        gram);
  }

  /** Sums the responses alone, and leaves the design columns out. */
  static Moments ofResponses(PreparedData prepared, int[] rows) {
    Weights weights = prepared.weights().subset(rows);
    int responses = prepared.responses().length;
    Sums sums = new Sums(new double[responses], new double[responses]);
    for (int r = 0; r < responses; r++) {
      double[] values = Vectors.pick(prepared.responses()[r], rows);
      sums.values[r] = weights.sum(values);
      sums.squares[r] = weights.sumOfSquares(values);
    }
    return new Moments(
        rows.length,
        weights.total(),
        new Sums(new double[0], new double[0]),
        sums,
        Matrices.zeros(responses, 0),
        NO_GRAM);
  }

  /** Cuts the rows into stripes, one for each task, that are large beside their own sums. */
  static Ranges stripes(int rows, int columns, int nonZerosPerRow, boolean withGram) {
    double perRow =
        nonZerosPerRow * (ColumnSummary.READ_COST + (withGram ? nonZerosPerRow / 2.0 : 0));
    return Ranges.forWork(rows, perRow * rows, withGram ? 16 * columns : 64);
  }

  static Moments sum(List<Moments> parts, Compute compute) {
    Moments total = parts.get(0).copyLike(parts.get(0));
    for (Moments part : parts.subList(1, parts.size())) {
      compute.checkpoint();
      total = total.absorb(1, part);
    }
    return total;
  }

  /** The result has sums of columns, and a Gram matrix, only if {@code other} has them. */
  Moments minus(Moments other) {
    return copyLike(other).absorb(-1, other);
  }

  Moments withoutGram() {
    return new Moments(count, weight, columns, responses, cross, NO_GRAM);
  }

  private static Moments ofStripe(
      PreparedData prepared, int[] rows, boolean withGram, Compute compute) {
    Pass pass =
        visitor -> {
          if (withGram) {
            return prepared.design().scanForGram(rows, visitor, compute);
          }
          prepared.design().scan(rows, visitor, compute);
          return NO_GRAM;
        };
    return of(prepared, rows, pass, withGram, compute);
  }

  private Moments copyLike(Moments other) {
    int width = other.columns.values.length;
    return new Moments(
        count,
        weight,
        columns.copy(width),
        responses.copy(cross.length),
        Matrices.of(cross.length, r -> Arrays.copyOf(cross[r], width)),
        other.gram.length == 0 ? NO_GRAM : Matrices.copy(gram));
  }

  /** Adds or subtracts the other sums in place. This instance must not be used afterwards. */
  private Moments absorb(int sign, Moments other) {
    columns.add(sign, other.columns);
    responses.add(sign, other.responses);
    Matrices.addScaled(sign, other.cross, cross);
    Matrices.addScaled(sign, other.gram, gram);
    return new Moments(
        count + sign * other.count, weight + sign * other.weight, columns, responses, cross, gram);
  }
}
