package io.ppls.preprocessing;

import io.ppls.data.ColumnSummary;
import io.ppls.data.Dataset;
import io.ppls.data.Stretch;
import io.ppls.pool.Compute;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What happens to a row of predictors before it is expanded.
 *
 * @param fillsGaps with the training rows' means, before any step
 * @param stretches each goes through the steps on its own; predictors in none are left as they are
 */
public record Preprocessing(boolean fillsGaps, List<Step> steps, List<Stretch> stretches) {
  public Preprocessing {
    steps = List.copyOf(steps);
    stretches = List.copyOf(stretches);
  }

  public boolean isEmpty() {
    return !fillsGaps && steps.isEmpty();
  }

  /** Whether folds may need their own. */
  public boolean learns() {
    return fillsGaps || statelessSteps() < steps.size();
  }

  /** The estimated time for one row that so many folds see, in multiply-adds. */
  public double work(int folds) {
    int once = fillsGaps ? 0 : statelessSteps();
    int width = stretches.stream().mapToInt(Stretch::count).sum();
    return IntStream.range(0, steps.size())
        .mapToDouble(i -> anyOf(steps.get(i)).work() * width * (i < once ? 1 : folds))
        .sum();
  }

  /**
   * Does as much as is the same for every fold. Where there are no gaps, none needs means of its
   * own to fill them.
   *
   * @param summary of all rows
   */
  public Preprocessed begin(Dataset data, ColumnSummary summary, Compute compute) {

    if (fillsGaps && summary.hasGaps()) {
      return Preprocessed.untouched(data, this);
    }
    LearnedPreprocessing filling =
        new LearnedPreprocessing(fillsGaps ? summary.means() : new double[0], List.of());
    return new Preprocessed(data, filling, after(0))
        .advance(statelessSteps(), data.allRows(), compute);
  }

  /** What is left once the gaps are filled and so many steps are done. */
  Preprocessing after(int done) {
    return new Preprocessing(false, steps.subList(done, steps.size()), stretches);
  }

  /** How many come before the first learned one. */
  private int statelessSteps() {
    return (int)
        steps.stream().takeWhile(step -> anyOf(step) instanceof Preprocessor.Stateless).count();
  }

  private Preprocessor anyOf(Step step) {
    return step.preprocessor(stretches.get(0).count());
  }
}
