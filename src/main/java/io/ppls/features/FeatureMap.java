package io.ppls.features;

import io.ppls.pool.Compute;
import java.util.Arrays;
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
    Arrays.stream(inputs).forEach(this::preprocess);
    return expand(inputs, compute);
  }

  /** The same for inputs that are preprocessed already. */
  public double[][] expand(double[][] inputs, Compute compute) {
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
}
