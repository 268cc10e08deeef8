package io.ppls.job;

import io.ppls.data.Dataset;
import io.ppls.data.Weights;
import io.ppls.diagnostics.Conformal;
import io.ppls.diagnostics.HeldOutErrors;
import io.ppls.error.FitWarning;
import io.ppls.format.Format;
import io.ppls.learner.Fit;
import io.ppls.linalg.Matrices;
import io.ppls.result.TrainingRows;
import io.ppls.spec.CheckedSpec;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A fit's prediction intervals, as far as the job's format can hold them. */
record FitIntervals(Optional<Conformal> conformal, List<FitWarning> warnings) {
  static final FitIntervals NONE = new FitIntervals(Optional.empty(), List.of());

  /** The level that tests and reports use. */
  private static final double USUAL_LEVEL = 0.9;

  /** Takes the figures of the fit's sample. */
  static FitIntervals of(CheckedSpec spec, Fit fit, TrainingRows rows) {
    if (fit.assessment().isEmpty()) {
      return NONE;
    }
    Conformal best = conformal(spec.data(), fit, rows);
    boolean losesLevel = best.followsLevel() && spec.format().compareTo(Format.THREE) < 0;
    Optional<FitWarning> lost =
        FitWarning.when(
            losesLevel,
            "INTERVALS_IGNORE_LEVEL",
            "The errors follow the predicted level, but the intervals of a result in format %s cannot. They hold on average, and are too narrow at one end. Send the job with jobs.format=3.",
            spec.format().number());
    return new FitIntervals(
        Optional.of(losesLevel ? best.ignoringLevel() : best),
        Stream.concat(best.fewGroups(USUAL_LEVEL).stream(), lost.stream()).toList());
  }

  private static Conformal conformal(Dataset data, Fit fit, TrainingRows rows) {
    double[][] predicted = fit.heldOut().impartial();
    double[][] errors = Matrices.minus(predicted, rows.observed());
    double[] novelty = rows.novelty().length > 0 ? rows.novelty() : new double[rows.count()];
    Weights weights = fit.sample().weights();
    int[] groups = data.subset(fit.sample().rows()).groups();
    Weights rowsEach =
        data.weights().isUniform() || fit.sample().isWhole()
            ? Weights.equal(rows.count())
            : rowsEach(data, fit);
    return new Conformal(
        IntStream.range(0, errors.length)
            .mapToObj(
                r ->
                    new HeldOutErrors(errors[r], predicted[r], novelty, weights, rowsEach, groups)
                        .scores())
            .toList(),
        Conformal.Widening.NOVELTY);
  }

  /**
   * A sample favours heavy rows, so a sampled row stands for its share of those of a like weight.
   */
  private static Weights rowsEach(Dataset data, Fit fit) {
    Map<Integer, Long> inTable =
        countsByWeight(data.weights(), fit.setAside().keptAmong(data.rowCount()));
    Map<Integer, Long> inSample = countsByWeight(data.weights(), fit.sample().rows());
    return Weights.given(
        Arrays.stream(fit.sample().rows())
            .map(row -> Math.getExponent(data.weights().of(row)))
            .mapToDouble(
                power ->
                    (double) inTable.getOrDefault(power, 1L) / inSample.getOrDefault(power, 1L))
            .toArray());
  }

  /** Counts rows by the power of two of their weight. */
  private static Map<Integer, Long> countsByWeight(Weights weights, int[] rows) {
    return Arrays.stream(rows)
        .mapToObj(row -> Math.getExponent(weights.of(row)))
        .collect(Collectors.groupingBy(power -> power, Collectors.counting()));
  }
}
