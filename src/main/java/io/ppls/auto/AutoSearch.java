package io.ppls.auto;

import io.ppls.data.Dataset;
import io.ppls.data.FoldScheme;
import io.ppls.engine.FitSettings;
import io.ppls.learner.NestedValidation;
import io.ppls.penalty.Penalty;
import io.ppls.pool.Compute;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleConsumer;
import java.util.stream.Stream;

/**
 * The whole automatic fit: a blend of all rows, and an assessment of blending, beside one of plain
 * PLS, on outer folds.
 *
 * @param outer empty to skip the assessment
 * @param leftOut what the choice of candidates skipped, in words
 */
public record AutoSearch(
    Dataset data,
    List<CandidateFamily> families,
    FoldScheme inner,
    Optional<FoldScheme> outer,
    boolean fillsGaps,
    boolean spectral,
    List<String> leftOut) {
  private static final int PLAIN_COMPONENTS = 30;

  /** The assessments are empty if they were skipped. */
  public record Outcome(
      Blend.Outcome blend,
      Optional<NestedValidation.Assessment> assessment,
      Optional<NestedValidation.Assessment> plain,
      List<String> leftOut) {}

  /** Progress hears the share of the work done, from one thread at a time. */
  public Outcome run(Compute compute, DoubleConsumer progress) {
    double[] done = {0};
    int runs = outerFolds() + 1;
    Blend blend =
        blend(
            share -> {
              synchronized (done) {
                done[0] += share / runs;
                progress.accept(Math.min(1, done[0]));
              }
            });
    Blend.Outcome outcome = blend.run(data, compute);
    return new Outcome(
        outcome,
        outer.map(scheme -> new NestedValidation(blend, scheme).assess(data, compute)),
        outer.map(scheme -> new NestedValidation(plain(), scheme).assess(data, compute)),
        Stream.concat(leftOut.stream(), blend.leftOut(data).stream()).toList());
  }

  public int outerFolds() {
    return outer.map(scheme -> scheme.split(data).perRepeat()).orElse(0);
  }

  /** Of each candidate and response in each inner fold and its refit; before any screening. */
  public long fits() {
    return (outerFolds() + 1L)
        * (inner.split(data).perRepeat() + 1)
        * blend(share -> {}).size()
        * data.responses().count();
  }

  /** The estimated time, in multiply-adds. */
  public double work() {
    return (outerFolds() + 1) * blend(share -> {}).work(data) + outerFolds() * plain().work(data);
  }

  /**
   * An upper estimate of the heap, besides the table. An outer fold may have exact kernels where
   * all rows do not.
   */
  public double bytes(int threads) {
    Stream<Dataset> training =
        outer.stream()
            .flatMap(scheme -> scheme.split(data).firstRepeat().stream().limit(10))
            .map(fold -> data.subset(fold.trainingRows()));
    double blending =
        Stream.concat(Stream.of(data), training)
            .mapToDouble(rows -> blend(share -> {}).bytes(rows, threads))
            .max()
            .orElseThrow();
    return Math.max(blending, plain().bytes(data, threads))
        + Double.BYTES * 10.0 * data.rowCount() * (data.responses().count() + 1);
  }

  private Blend blend(DoubleConsumer progress) {
    return new Blend(families, inner, fillsGaps, progress);
  }

  /** As a user would tune it: for each response alone, and scaled unless the table is spectra. */
  private Blend plain() {
    CandidateFamily pls =
        new SearchFamily(
            "plain PLS",
            data.predictors().all(),
            FitSettings.pls(!spectral, new Penalty.None(), 0, PLAIN_COMPONENTS));
    return new Blend(List.of(pls), inner, fillsGaps, share -> {});
  }
}
