package io.ppls.auto;

import io.ppls.data.ColumnSummary;
import io.ppls.data.DataCheck;
import io.ppls.data.Dataset;
import io.ppls.data.Folds;
import io.ppls.data.RowSample;
import io.ppls.diagnostics.Diagnosis;
import io.ppls.diagnostics.Novelty;
import io.ppls.learner.Choice;
import io.ppls.learner.Fit;
import io.ppls.learner.Learner;
import io.ppls.learner.SetAside;
import io.ppls.model.Model;
import io.ppls.model.Pipeline;
import io.ppls.pool.Compute;
import io.ppls.preprocessing.Preprocessed;
import io.ppls.preprocessing.Preprocessing;
import io.ppls.selection.HeldOut;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.DoubleConsumer;

/** A blend on one dataset: how many rows its kernels can afford, what it costs, and how it runs. */
record BlendPlan(Blend blend, Dataset raw, Folds folds) implements Learner.Plan {
  /** Kernels are exact up to this number of rows. */
  private static final int EXACT_ROWS = 2000;

  private static final int SCREENED_ROWS = 1000;

  /** The values of training rows that a model may hold: 12 MB, within the default message. */
  private static final double STORED_VALUES = 1.5e6;

  /** The most that landmarks squared times rows may be, which is what their Gram matrix costs. */
  private static final double LANDMARK_WORK = 2.5e10;

  private static final int FEWEST_LANDMARKS = 200;

  /** It assumes that a fifth of the candidates pass a screening. */
  @Override
  public double work() {
    double all = workOfFamilies(raw, folds, kernelRows());
    if (!screens()) {
      return all;
    }
    RowSample sample = screened();
    return all / 5 + workOfFamilies(sample.of(raw), folds.among(sample.rows()), sample.size());
  }

  @Override
  public double bytes(int threads) {
    double rows = raw.rowCount();
    int responses = raw.responses().count();
    int predictors = raw.predictors().count();
    double validating = bytesOfLargestFamily(raw, folds, kernelRows());
    if (screens()) {
      RowSample sample = screened();
      validating =
          Math.max(
              validating,
              threads
                  * bytesOfLargestFamily(
                      sample.of(raw), folds.among(sample.rows()), sample.size()));
    } else {
      validating *= Math.min(threads, blend.families().size());
    }
    double candidates =
        4 * rows * responses * Math.min(screens() ? 40 : Integer.MAX_VALUE, blend.candidateCount());
    // Each kernel that is chosen has its own points, and the result holds the rows a few times.
    double members =
        (Math.min(blend.candidateCount(), 10.0 * responses) + 6)
            * kernelRows()
            * (predictors <= 250 ? 22 : 1)
            * (predictors + 4);
    double filled = blend.fillsGaps() ? rows * (predictors + 4) : 0;
    return validating
        + Double.BYTES * (candidates + members + filled)
        + Novelty.bytes(raw, folds, RowSample.reportedSize(raw, 0), threads);
  }

  @Override
  public Fit run(Compute compute, DoubleConsumer progress) {
    ColumnSummary summary = ColumnSummary.of(raw, raw.allRows(), compute);
    DataCheck.require(raw, summary, blend.fillsGaps(), false);
    Preprocessed filled =
        Preprocessed.untouched(raw, new Preprocessing(blend.fillsGaps(), List.of(), List.of()))
            .finish(raw.allRows(), compute);
    Dataset data = filled.data();
    List<CandidateFamily> finalists = blend.families();
    double done = screens() ? 0.5 : 0;
    if (screens()) {
      RowSample sample = screened();
      Dataset some = sample.of(data);
      finalists =
          WeighedCandidates.of(
                  finalists,
                  some,
                  folds.among(sample.rows()),
                  RowSample.all(some),
                  compute,
                  share -> progress.accept(done * share))
              .withWeightAmong(finalists);
    }
    RowSample points = RowSample.draw(data, folds, kernelRows());
    WeighedCandidates weighed =
        WeighedCandidates.of(
            finalists,
            data,
            folds,
            points,
            compute,
            share -> progress.accept(done + (1 - done) * share));
    Model model =
        Pipeline.of(filled.done()).then(Member.sum(weighed.members(compute), data, points.rows()));
    double[][] heldOut = weighed.heldOut();
    RowSample sample = RowSample.draw(raw, folds, RowSample.reportedSize(raw, 0));
    long fits = (folds.perRepeat() + 1L) * blend.candidateCount() * data.responses().count();
    return new Fit(
        model,
        Choice.ofBlend(weighed.byName(), leftOut()),
        Optional.empty(),
        sample,
        HeldOut.NONE,
        unused -> heldOut,
        SetAside.NONE,
        later ->
            Diagnosis.of(
                model,
                raw,
                folds,
                sample,
                summary.hasGaps() ? ColumnSummary.withoutGaps(raw) : summary,
                later),
        new Fit.Effort("auto", fits, null),
        List.of());
  }

  private List<String> leftOut() {
    List<String> notes = new ArrayList<>(blend.notTried());
    if (screens()) {
      notes.add(
          String.format(
              Locale.ROOT,
              "The candidates were screened on %,d of the %,d rows, and only those that entered that blend were validated on all, by PLS alone.",
              Math.min(raw.rowCount(), SCREENED_ROWS),
              raw.rowCount()));
      notes.add(
          String.format(
              Locale.ROOT, "Any Gaussian kernels use %,d of the rows as landmarks.", kernelRows()));
    }
    return notes;
  }

  /**
   * How many rows the built-in kernels keep. One that the user listed is exact, whatever it costs.
   */
  private int kernelRows() {
    int rows = raw.rowCount();
    if (blend.families().stream().noneMatch(KernelFamily.class::isInstance)) {
      return rows;
    }
    double storable = Math.max(1, STORED_VALUES / Math.max(1, raw.predictors().count()));
    double affordable =
        rows <= EXACT_ROWS
            ? rows
            : Math.max(FEWEST_LANDMARKS, Math.min(SCREENED_ROWS, Math.sqrt(LANDMARK_WORK / rows)));
    return (int) Math.min(storable, affordable);
  }

  private boolean screens() {
    return kernelRows() < raw.rowCount();
  }

  private RowSample screened() {
    return RowSample.draw(raw, folds, SCREENED_ROWS);
  }

  private double workOfFamilies(Dataset data, Folds among, int points) {
    return blend.families().stream().mapToDouble(family -> family.work(data, among, points)).sum();
  }

  private double bytesOfLargestFamily(Dataset data, Folds among, int points) {
    return blend.families().stream()
        .mapToDouble(family -> family.bytes(data, among, points))
        .max()
        .orElseThrow();
  }
}
