package io.ppls.engine;

import io.ppls.engine.FitSettings.Expansion;
import io.ppls.features.DenseDesign;
import io.ppls.features.Design;
import io.ppls.features.KernelBasis;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import java.util.Arrays;

/**
 * The inner products of all rows under one trial's metric, with the way back from a mix of rows to
 * a model.
 */
record RowKernel(double[][] matrix, boolean isLinear, Form.Lift lift) {
  static RowKernel of(Trial trial, Expansion expansion, Compute compute) {
    Design design = trial.training().frame.design();
    if (!(expansion instanceof Expansion.Kernel kernel && design instanceof DenseDesign dense)) {
      return new RowKernel(
          design.kernel(trial.metric(), compute),
          true,
          (path, count) -> liftLinear(path, count, compute));
    }
    double[] center = trial.training().center();
    double[][] points = dense.whitenedRows(center, trial.metric(), compute);
    double[][] matrix = kernel.function().between(points, points, compute);
    KernelBasis basis = new KernelBasis(kernel.function(), center, trial.metric(), points);
    // Only the refit is lifted, and it trains on all rows.
    double[] means = Vectors.of(matrix.length, i -> Vectors.mean(matrix[i]));
    return new RowKernel(
        matrix, false, (path, count) -> Solution.amongRows(path, basis, means, mixes(path, count)));
  }

  /** Weights are M X' (mix), and loadings are X' (scores): one pass gives both. */
  private static Solution liftLinear(Trajectory path, int count, Compute compute) {
    Design design = path.trial.training().frame.design();
    double[][] mixes = mixes(path, count);
    double[][] scores = path.images(count);
    double[][] byRow = Matrices.of(2 * count, i -> i < count ? mixes[i] : scores[i - count]);
    double[][] byColumn = Matrices.zeros(2 * count, design.columns());
    design.scan(
        path.trial.fold().trainingRows(),
        slab ->
            slab.addTransposeTimes(
                Matrices.of(2 * count, i -> Vectors.pick(byRow[i], slab.rows())),
                byColumn,
                compute),
        compute);
    double[][] rotation = Arrays.copyOf(byColumn, count);
    Arrays.stream(rotation).forEach(path.trial.metric()::apply);
    return Solution.amongColumns(path, rotation, Arrays.copyOfRange(byColumn, count, 2 * count));
  }

  /** Each sums to zero, but for rounding that a design's or kernel's mean would magnify. */
  private static double[][] mixes(Trajectory path, int count) {
    double[][] directions = path.directions(count);
    int[] training = path.trial.fold().trainingRows();
    return Matrices.of(
        count,
        a -> {
          double[] direction = directions[a];
          double[] mix = Arrays.copyOfRange(direction, direction.length / 2, direction.length);
          double mean = Vectors.sum(mix) / training.length;
          for (int row : training) {
            mix[row] -= mean;
          }
          return mix;
        });
  }
}
