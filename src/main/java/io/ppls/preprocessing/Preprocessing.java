package io.ppls.preprocessing;

import io.ppls.data.ColumnSummary;
import io.ppls.data.Dataset;
import io.ppls.data.Stretch;
import io.ppls.pool.Compute;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The preprocessing that a spec asks for, before it has been fitted to any rows.
 *
 * @param fillsGaps whether missing values are first replaced by the training rows' means
 * @param stretches the ranges that the steps act on, each separately; other predictors stay as they
 *     are
 */
public record Preprocessing(boolean fillsGaps, List<Step> steps, List<Stretch> stretches) {
  public Preprocessing {
    steps = List.copyOf(steps);
    stretches = List.copyOf(stretches);
  }

  public boolean isEmpty() {
    return !fillsGaps && steps.isEmpty();
  }

  /** Whether any part learns from the training rows, so that each fold must fit its own. */
  public boolean learns() {
    return fillsGaps || statelessSteps() < steps.size();
  }

  /** The estimated multiply-adds for one row, over {@code folds} folds. */
  public double work(int folds) {
    int once = fillsGaps ? 0 : statelessSteps();
    int width = stretches.stream().mapToInt(Stretch::count).sum();
    return IntStream.range(0, steps.size())
        .mapToDouble(i -> onFirstStretch(steps.get(i)).work() * width * (i < once ? 1 : folds))
        .sum();
  }

  /**
   * Applies the steps that are the same for every fold. If no value is missing, no fold needs its
   * own means to fill in.
   *
   * @param summary the summary of all rows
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

  /** What remains after filling missing values and applying the first {@code done} steps. */
  Preprocessing after(int done) {
    return new Preprocessing(false, steps.subList(done, steps.size()), stretches);
  }

  /** Counts the steps before the first one that learns from the rows. */
  private int statelessSteps() {
    return (int)
        steps.stream()
            .takeWhile(step -> onFirstStretch(step) instanceof Preprocessor.Stateless)
            .count();
  }

  private Preprocessor onFirstStretch(Step step) {
    return step.preprocessor(stretches.get(0).count());
  }
}
