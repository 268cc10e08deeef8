package io.ppls.prediction;

import io.ppls.data.Series;
import io.ppls.design.Indicators;
import java.util.List;
import java.util.stream.Stream;

/**
 * The columns that a model takes and predicts.
 *
 * @param axes the stretches of spectrum among the predictors
 * @param minimums [predictor]: the least training value before preprocessing, like the maximums
 */
public record Variables(
    List<String> predictors,
    List<Indicators> categories,
    List<String> responses,
    List<Series> axes,
    double[] minimums,
    double[] maximums) {

  public List<String> categoryNames() {
    return categories.stream().map(Indicators::name).toList();
  }

  /** The names of the predictors, followed by those of the categories. */
  public List<String> inputs() {
    return Stream.concat(predictors.stream(), categoryNames().stream()).toList();
  }
}
