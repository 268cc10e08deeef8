package io.ppls.features;

import java.util.Optional;
import java.util.function.Function;

/**
 * A step, ready for any row.
 *
 * @param reference [predictor]: what it learned from the training rows; empty if it is stateless
 */
public record LearnedStep(Step step, double[] reference, RowTransform transform) {
  /** From what a model stores of it. Empty if those parts do not fit together. */
  public static Optional<LearnedStep> restore(
      Step step, double[] reference, double[][] filter, int width) {
    if (step.type() == StepType.SAVITZKY_GOLAY) {
      return filter.length % 2 == 1 && filter.length <= width
          ? Optional.of(new LearnedStep(step, reference, new SavitzkyGolay(filter)))
          : Optional.empty();
    }
    Preprocessor preprocessor = step.preprocessor(width);
    boolean whole = reference.length == (preprocessor instanceof Preprocessor.Learned ? width : 0);
    return whole ? Optional.of(of(step, preprocessor, learned -> reference)) : Optional.empty();
  }

  static LearnedStep of(
      Step step, Preprocessor preprocessor, Function<Preprocessor.Learned, double[]> learning) {
    if (preprocessor instanceof Preprocessor.Learned learned) {
      double[] reference = learning.apply(learned);
      return new LearnedStep(step, reference, learned.using(reference));
    }
    return new LearnedStep(step, new double[0], (Preprocessor.Stateless) preprocessor);
  }
}
