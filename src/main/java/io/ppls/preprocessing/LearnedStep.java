package io.ppls.preprocessing;

import io.ppls.data.Stretch;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;

/**
 * A step that has been fitted on one stretch, and can be applied to any row.
 *
 * @param reference [predictor of the stretch]: what the step learned, such as the mean spectrum;
 *     empty for a stateless step
 */
public record LearnedStep(Step step, Stretch stretch, double[] reference, RowTransform transform) {
  /** Rebuilds a step from a stored model. Returns empty if the stored parts are inconsistent. */
  public static Optional<LearnedStep> restore(
      Step step, Stretch stretch, double[] reference, double[][] filter) {
    int width = stretch.count();
    if (step.type() == StepType.SAVITZKY_GOLAY) {
      return filter.length % 2 == 1 && filter.length <= width
          ? Optional.of(new LearnedStep(step, stretch, reference, new SavitzkyGolay(filter)))
          : Optional.empty();
    }
    Preprocessor preprocessor = step.preprocessor(width);
    boolean whole = reference.length == (preprocessor instanceof Preprocessor.Learned ? width : 0);
    return whole
        ? Optional.of(of(step, stretch, preprocessor, learned -> reference))
        : Optional.empty();
  }

  static LearnedStep of(
      Step step,
      Stretch stretch,
      Preprocessor preprocessor,
      Function<Preprocessor.Learned, double[]> learning) {
    if (preprocessor instanceof Preprocessor.Learned learned) {
      double[] reference = learning.apply(learned);
      return new LearnedStep(step, stretch, reference, learned.using(reference));
    }
    return new LearnedStep(step, stretch, new double[0], (Preprocessor.Stateless) preprocessor);
  }

  /** Overwrites its stretch of a whole row. */
  public void apply(double[] row) {
    double[] part =
        stretch.count() == row.length
            ? row
            : Arrays.copyOfRange(row, stretch.first(), stretch.end());
    transform.apply(part);
    System.arraycopy(part, 0, row, stretch.first(), part.length);
  }
}
