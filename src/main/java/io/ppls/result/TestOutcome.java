package io.ppls.result;

import io.ppls.diagnostics.PredictionErrors;
import io.ppls.selection.ClassErrors;
import java.util.List;
import java.util.Optional;

/**
 * How a model did on rows that took no part in its fit.
 *
 * @param responses empty for a model of classes
 * @param points a sample of the rows, for charts; empty if they were left out to fit a message
 */
public record TestOutcome(
    List<OfResponse> responses, Optional<ClassErrors> classes, Optional<Points> points) {
  /** False if no row had a known value. */
  public boolean hasFigures() {
    return !responses.isEmpty() || classes.isPresent();
  }

  /**
   * The figures of one response. Those that cannot be given are NaN.
   *
   * @param coverage the share of the rows that lie within their 90% interval
   */
  public record OfResponse(
      String name,
      PredictionErrors errors,
      double coverage,
      double validationRmse,
      boolean isWorseThanValidation) {}

  /**
   * The matrices are [response][row].
   *
   * @param novelty [row]; empty in formats 1 and 2
   */
  public record Points(
      List<String> labels, double[][] observed, double[][] predicted, double[] novelty) {}
}
