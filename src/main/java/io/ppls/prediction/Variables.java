package io.ppls.prediction;

import io.ppls.data.Classes;
import io.ppls.data.Series;
import io.ppls.design.Indicators;
import io.ppls.error.ErrorCode;
import io.ppls.error.JobException;
import io.ppls.linalg.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The columns that a model takes and predicts.
 *
 * @param axes the stretches of spectrum among the predictors
 * @param minimums [predictor]: the least training value before preprocessing, like the maximums
 * @param responseMinimums [response]: the least training value; empty if they are not known
 * @param classes present if the responses are their probabilities
 */
public record Variables(
    List<String> predictors,
    List<Indicators> categories,
    List<String> responses,
    List<Series> axes,
    double[] minimums,
    double[] maximums,
    double[] responseMinimums,
    Optional<Classes> classes) {
  /** The columns that hold the true values of a row. */
  public List<String> observedColumns() {
    return classes.map(known -> List.of(known.column())).orElse(responses);
  }

  /** Throws a JobException for a model of classes. */
  public void requireRegression(String subject, String remedy) {
    if (classes.isPresent()) {
      throw new JobException(
          ErrorCode.INVALID_MODEL,
          "%s needs a model of numbers, and this one tells classes apart. %s",
          subject,
          remedy);
    }
  }

  public List<String> categoryNames() {
    return categories.stream().map(Indicators::name).toList();
  }

  /** The names of the predictors, followed by those of the categories. */
  public List<String> inputs() {
    return Stream.concat(predictors.stream(), categoryNames().stream()).toList();
  }

  /** Takes [response][row], and gives each response's least value. */
  public static double[] leastOf(double[][] responses) {
    return Vectors.of(responses.length, r -> Arrays.stream(responses[r]).min().orElse(Double.NaN));
  }
}
