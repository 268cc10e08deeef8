package io.ppls.preprocessing;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Preprocessing that has been fitted to training rows, as a model stores it.
 *
 * @param fillValues [predictor]: what replaces a missing value; empty if nothing does
 */
public record LearnedPreprocessing(double[] fillValues, List<LearnedStep> steps)
    implements RowTransform {
  public LearnedPreprocessing {
    steps = List.copyOf(steps);
  }

  @Override
  public void apply(double[] row) {
    for (int j = 0; j < fillValues.length; j++) {
      row[j] = Double.isNaN(row[j]) ? fillValues[j] : row[j];
    }
    steps.forEach(step -> step.apply(row));
  }

  /** Counts the first steps that have the same settings in both. */
  public int stepsInCommon(LearnedPreprocessing other) {
    return (int)
        IntStream.range(0, Math.min(steps.size(), other.steps.size()))
            .takeWhile(i -> steps.get(i).step().equals(other.steps.get(i).step()))
            .count();
  }

  /** Lists the kinds of steps, as they are written in --preprocess. */
  public String inWords() {
    return steps.stream()
        .map(step -> step.step().type().flag())
        .distinct()
        .collect(Collectors.joining(", "));
  }
}
