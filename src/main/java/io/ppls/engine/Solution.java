package io.ppls.engine;

import io.ppls.error.JobException;
import io.ppls.kernel.KernelMap;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.model.Linear;
import io.ppls.model.Pipeline;
import io.ppls.model.Regression;
import io.ppls.model.Stage;
import io.ppls.solver.ComponentPath;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One trial's components. Their training scores are orthonormal under the rows' weights.
 *
 * @param rotation [component][column]: the weights that give the scores
 * @param loadings [component][column]; empty for kernels, whose features are not at hand
 * @param responseLoadings [component][response]
 */
public record Solution(
    Pipeline features,
    Side columns,
    Side responses,
    double[][] rotation,
    double[][] loadings,
    double[][] responseLoadings) {
  /**
   * Statistics of the columns or the responses in the training rows, with one value for each.
   *
   * @param scales what they were divided by
   * @param squares the weighted sums of squares about the center; empty for a kernel's columns
   */
  public record Side(double[] center, double[] scales, double[] squares) {}

  static Solution amongColumns(
      Trial trial, ComponentPath path, double[][] rotation, double[][] loadings) {
    Training training = trial.training();
    double[] scales = Vectors.filled(training.columns.means().length, 1);
    trial.metric().multiplyByScales(scales);
    return of(
        trial,
        path,
        null,
        new Side(training.center(), scales, training.columns.squares()),
        rotation,
        loadings);
  }

  static Solution amongRows(
      Trial trial, ComponentPath path, KernelMap kernel, double[] center, double[][] duals) {
    return of(
        trial,
        path,
        kernel,
        new Side(center, Vectors.filled(center.length, 1), new double[0]),
        duals,
        new double[0][]);
  }

  private static Solution of(
      Trial trial,
      ComponentPath path,
      @Nullable KernelMap kernel,
      Side columns,
      double[][] rotation,
      double[][] loadings) {
    PreparedData prepared = trial.training().prepared;
    Training.Spread responses = trial.training().responses;
    double[] means = responses.means().clone();
    Vectors.add(prepared.responseOrigin(), means);
    Pipeline design = Pipeline.of(prepared.preprocessing(), prepared.design().terms());
    return new Solution(
        kernel == null ? design : design.plus(new Stage.Kernel(kernel)),
        columns,
        new Side(means, trial.responseScales(), responses.squares()),
        rotation,
        loadings,
        Matrices.of(rotation.length, path::responseLoadings));
  }

  public int components() {
    return rotation.length;
  }

  /** Keeps at most so many of the first components. */
  public Solution first(int count) {
    int kept = Math.min(count, components());
    return new Solution(
        features,
        columns,
        responses,
        Arrays.copyOf(rotation, kept),
        Arrays.copyOf(loadings, Math.min(kept, loadings.length)),
        Arrays.copyOf(responseLoadings, kept));
  }

  /** The paper's regression vector: the sum of the directions, each times its response loading. */
  public Regression regression() {
    double[] intercepts = responses.center.clone();
    double[][] coefficients = Matrices.zeros(intercepts.length, columns.center.length);
    for (int r = 0; r < intercepts.length; r++) {
      for (int a = 0; a < rotation.length; a++) {
        Vectors.addScaled(responseLoadings[a][r], rotation[a], coefficients[r]);
      }
      intercepts[r] -= Vectors.dot(columns.center, coefficients[r]);
    }
    if (!Matrices.isFinite(coefficients)) {
      throw JobException.overflow();
    }
    return new Regression(features, new Linear(intercepts, coefficients));
  }
}
