package io.ppls.model;

import io.ppls.design.Spline;
import io.ppls.design.Terms;
import io.ppls.kernel.KernelMap;
import io.ppls.pool.Compute;
import io.ppls.preprocessing.LearnedPreprocessing;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The way from a row's inputs to what a model is linear in, as it was learned.
 *
 * @param kernel null if the model is linear in the terms
 */
public record FeatureMap(
    LearnedPreprocessing preprocessing, Terms terms, @Nullable KernelMap kernel) {
  public int columns() {
    return kernel == null ? terms.columns() : kernel.points().length;
  }

  /**
   * [row][column], from each row's predictors and then its categories' levels. Overwrites those.
   */
  public double[][] apply(double[][] inputs, Compute compute) {
    for (double[] row : inputs) {
      preprocess(row);
    }

    double[][] design = terms.expand(inputs);
    return kernel == null ? design : kernel.similarities(design, compute);
  }

  /** Overwrites the predictors among one row's inputs. */
  public void preprocess(double[] inputs) {
    double[] predictors =
        inputs.length == terms.predictors() ? inputs : Arrays.copyOf(inputs, terms.predictors());
    preprocessing.apply(predictors);
    System.arraycopy(predictors, 0, inputs, 0, predictors.length);
  }

  /** Whether the other, learned from the same rows and columns, gives the same features. */
  boolean matches(FeatureMap other) {
    Function<FeatureMap, List<?>> steps =
        map ->
            map.preprocessing.steps().stream()
                .map(step -> List.of(step.step(), step.stretch()))
                .toList();
    Function<FeatureMap, List<?>> shapes =
        map -> map.terms.splines().stream().map(Spline::shape).toList();
    boolean sameKernel =
        kernel == null
            ? other.kernel == null
            : (other.kernel != null
                && kernel.function().equals(other.kernel.function())
                && Arrays.deepEquals(kernel.points(), other.kernel.points()));
    return steps.apply(this).equals(steps.apply(other))
        && shapes.apply(this).equals(shapes.apply(other))
        && sameKernel;
  }
}
