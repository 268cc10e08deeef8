package io.ppls.features;

import io.ppls.data.ColumnSummary;
import io.ppls.data.Dataset;
import io.ppls.pool.Compute;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What happens to a row of predictors before it is expanded.
 *
 * @param fillsGaps with the training rows' means, before any step
 */
public record Preprocessing(boolean fillsGaps, List<Step> steps) {
  public Preprocessing {
    steps = List.copyOf(steps);
  }

  public boolean isEmpty() {
    return !fillsGaps && steps.isEmpty();
  }

  /** Whether folds may need their own, for rows of so many values. */
  public boolean learns(int width) {
    return fillsGaps || statelessSteps(width) < steps.size();
  }

  /** The estimated time for one row that so many folds see, in multiply-adds. */
  public double work(int width, int folds) {
    int once = fillsGaps ? 0 : statelessSteps(width);
    return IntStream.range(0, steps.size())
        .mapToDouble(i -> steps.get(i).preprocessor(width).work() * width * (i < once ? 1 : folds))
        .sum();
  }

  /**
   * Does as much as is the same for every fold. Where there are no gaps, none needs means of its
   * own to fill them.
   *
   * @param summary of all rows
   */
  public Preprocessed begin(Dataset data, ColumnSummary summary, Compute compute) {
    Preprocessed untouched =
        new Preprocessed(data, new LearnedPreprocessing(new double[0], List.of()), this);
    if (fillsGaps && summary.hasGaps()) {
      return untouched;
    }
    LearnedPreprocessing filling =
        new LearnedPreprocessing(fillsGaps ? summary.means() : new double[0], List.of());
    return new Preprocessed(data, filling, new Preprocessing(false, steps))
        .advance(statelessSteps(data.predictors().count()), data.allRows(), compute);
  }

  /** How many come before the first learned one. */
  private int statelessSteps(int width) {
    return (int)
        steps.stream()
            .takeWhile(step -> step.preprocessor(width) instanceof Preprocessor.Stateless)
            .count();
  }
}
