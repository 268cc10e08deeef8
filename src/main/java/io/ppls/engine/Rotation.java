package io.ppls.engine;

import io.ppls.design.Design;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Products;
import io.ppls.linalg.Ranges;
import io.ppls.linalg.Tridiagonal;
import io.ppls.linalg.Vectors;
import io.ppls.penalty.Metric;
import io.ppls.pool.Compute;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;

/**
 * A workspace at one lambda, on axes where M is the identity and the Gram matrix is tridiagonal.
 *
 * @param rows [row][axis]
 * @param sums [axis]: the weighted sum of all rows
 * @param cross [response][axis]: the weighted products with the responses, over all rows
 * @param magnitude the sum of squares that the rounding errors on every axis are relative to
 * @param noise the rounding error of an axis's product with a response of norm 1
 */
record Rotation(
    Tridiagonal gram,
    double[][] rows,
    double[] sums,
    double[][] cross,
    double magnitude,
    double noise) {
  /** Every axis gets the largest column's rounding errors, which would drown a much smaller one. */
  private static final double WIDEST_RANGE = 1e6;

  static boolean keepsDigits(Workspace workspace) {
    DoubleSummaryStatistics range =
        Arrays.stream(ColumnRounding.of(workspace.prepared.design(), workspace.total).magnitudes())
            .filter(size -> size > 0)
            .summaryStatistics();
    return range.getMax() <= WIDEST_RANGE * range.getMin();
  }

  static Rotation of(Workspace workspace, Metric metric, Compute compute) {
    Moments total = workspace.total;
    double[][] half = Matrices.copy(total.gram());
    Arrays.stream(half).forEach(metric::whiten);
    double[][] whitened = Matrices.transpose(half);
    Arrays.stream(whitened).forEach(metric::whiten);
    ColumnRounding rounding = ColumnRounding.of(workspace.prepared.design(), total);
    // An indefinite penalty stretches the columns, and their errors with them.
    double stretch =
        Math.max(
            1,
            largest(Vectors.of(half.length, j -> whitened[j][j])) / largest(rounding.magnitudes()));
    Tridiagonal gram = Tridiagonal.of(whitened, compute);
    double[][] weights = Matrices.copy(gram.axes());
    Arrays.stream(weights).forEach(metric::toWeights);
    return new Rotation(
        gram,
        rotatedRows(workspace, weights, compute),
        Products.dots(new double[][] {total.columns().values()}, weights, compute)[0],
        Products.dots(total.cross(), weights, compute),
        stretch * largest(rounding.magnitudes()),
        Math.sqrt(stretch) * largest(rounding.noise()));
  }

  private static double[][] rotatedRows(Workspace workspace, double[][] weights, Compute compute) {
    Design design = workspace.prepared.design();
    Ranges slabs = Ranges.ofSize(workspace.rows.length, design.rowsPerSlab());
    return compute
        .map(
            slabs.count(),
            i ->
                Matrices.transpose(
                    design.slab(slabs.slice(i, workspace.rows)).times(weights, compute)))
        .stream()
        .flatMap(Arrays::stream)
        .toArray(double[][]::new);
  }

  private static double largest(double[] values) {
    return Arrays.stream(values).reduce(Double.MIN_NORMAL, Math::max);
  }
}
