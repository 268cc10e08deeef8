package io.ppls.selection;

import io.ppls.data.Replicates;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * How sure the errors of an assessment are.
 *
 * @param intervals [response]
 * @param effectiveSize how many independent rows of equal weight the held-out rows are worth
 */
public record Confidence(List<RmseInterval> intervals, double effectiveSize) {
  /** Takes errors as [response][row], which may be a sample of those behind the figures. */
  public static Optional<Confidence> of(
      double[] rmse, double[][] errors, Replicates replicates, double effectiveSize) {
    List<RmseInterval> intervals =
        IntStream.range(0, rmse.length)
            .mapToObj(
                r -> RmseInterval.aroundValidation(rmse[r], errors[r], replicates, effectiveSize))
            .flatMap(Optional::stream)
            .toList();
    return intervals.size() == rmse.length
        ? Optional.of(new Confidence(intervals, effectiveSize))
        : Optional.empty();
  }
}
