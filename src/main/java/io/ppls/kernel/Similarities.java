package io.ppls.kernel;

import io.ppls.data.Dataset;
import io.ppls.data.Fold;
import io.ppls.design.Design;
import io.ppls.design.Indicators;
import io.ppls.design.Terms;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.penalty.Metric;
import io.ppls.pool.Compute;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The kernel matrix of a design's rows under one metric.
 *
 * @param matrix [row][row]
 * @param map computes the kernel for new rows; null for the linear kernel
 */
public record Similarities(
    double[][] matrix, Design design, Metric metric, @Nullable KernelMap map) {
  /**
   * The means are those of the training rows less the design's origin. A linear kernel ignores
   * them.
   */
  public static Similarities of(
      KernelFunction function, Design design, Metric metric, double[] means, Compute compute) {
    if (function.allowsWeights()) {
      return new Similarities(design.innerProducts(metric, compute), design, metric, null);
    }
    double[][] points = design.whitenedRows(means, metric, compute);
    double[] center = design.origin().clone();
    Vectors.add(means, center);
    return new Similarities(
        function.among(points, compute),
        design,
        metric,
        new KernelMap(function, center, metric, points));
  }

  /**
   * Replacement rows of the kernel matrix, for held-out rows with a level that no training row has.
   * They are computed with the training average in the place of that level.
   *
   * @param similarities [one of those rows][row]
   */
  public record StandIns(int[] rows, double[][] similarities) {
    public static final StandIns NONE = new StandIns(new int[0], new double[0][]);
  }

  public StandIns standIns(Fold fold, Compute compute) {
    Dataset data = design.data();
    List<Indicators> seen =
        data.categories().isEmpty() ? List.of() : Indicators.of(data, fold.trainingRows());
    int[] rows =
        Arrays.stream(fold.heldOut())
            .filter(
                row ->
                    IntStream.range(0, seen.size())
                        .anyMatch(c -> !seen.get(c).wasSeen(data.categories().get(c).codes()[row])))
            .toArray();
    if (rows.length == 0) {
      return StandIns.NONE;
    }
    Terms terms = new Terms(design.terms().predictors(), design.terms().splines(), seen);
    double[][] averaged = terms.expand(Matrices.of(rows.length, i -> data.inputs(rows[i])));
    return new StandIns(
        rows, map != null ? map.similarities(averaged, compute) : innerProducts(averaged, compute));
  }

  private double[][] innerProducts(double[][] designRows, Compute compute) {
    for (double[] row : designRows) {
      Vectors.subtract(design.origin(), row);
      metric.apply(row);
    }
    double[][] products = Matrices.zeros(designRows.length, matrix.length);
    design.scan(
        design.data().allRows(),
        slab -> {
          double[][] part = slab.times(designRows, compute);
          for (int i = 0; i < part.length; i++) {
            System.arraycopy(part[i], 0, products[i], slab.rows()[0], part[i].length);
          }
        },
        compute);
    return products;
  }
}
