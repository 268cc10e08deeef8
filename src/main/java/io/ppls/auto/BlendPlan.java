package io.ppls.auto;

import io.ppls.data.ColumnSummary;
import io.ppls.data.DataCheck;
import io.ppls.data.Dataset;
import io.ppls.data.Folds;
import io.ppls.data.RowSample;
import io.ppls.diagnostics.Diagnosis;
import io.ppls.diagnostics.Novelty;
import io.ppls.error.FitWarning;
import io.ppls.error.Names;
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
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A blend on one dataset: what it costs, and how it runs. */
record BlendPlan(Blend blend, Dataset raw, Folds given, KernelSize size) implements Learner.Plan {
  /** With the refit, this many folds fill one batch. Many rows need no more. */
  private static final int MOST_FOLDS = 11;

  /** A screening passes this many large kernels for each response. */
  private static final int LARGE_KERNELS = 4;

  /**
   * A candidate that the format cannot hold is worth a warning if it lowers an error to this share.
   */
  private static final double NOTABLE = 0.99;

  /** It assumes that a fifth of the candidates pass a screening. */
  @Override
  public double work() {
    Folds folds = folds();
    if (!screens()) {
      return workOf(everyFamily(), raw, folds, size.points());
    }
    RowSample sample = screened();
    return workOf(blend.families(), raw, folds, size.points()) / 5
        + workOf(everyFamily(), sample.of(raw), folds.among(sample.rows()), sample.size());
  }

  @Override
  public double bytes(int threads) {
    Folds folds = folds();
    double rows = raw.rowCount();
    int responses = raw.responses().count();
    int predictors = raw.predictors().count();
    double validating = bytesOfLargestFamily(raw, folds, size.points());
    if (screens()) {
      RowSample sample = screened();
      validating =
          Math.max(
              validating,
              threads
                  * bytesOfLargestFamily(
                      sample.of(raw), folds.among(sample.rows()), sample.size()));
    } else {
      validating *= Math.min(threads, everyFamily().size());
    }
    double candidates =
        4 * rows * responses * Math.min(screens() ? 40 : Integer.MAX_VALUE, blend.candidateCount());
    // Each small kernel that is chosen has its own points, while large ones share those of their
    // family. The result holds the rows a few times.
    double members =
        (size.points() > KernelSize.SMALL
                ? 3
                : Math.min(blend.candidateCount(), 10.0 * responses) + 6)
            * size.points()
            * (predictors <= 250 ? 22 : 1)
            * (predictors + 4);
    double kept =
        blend.families().size() * Math.min(KernelFamily.KEPT_VALUES, rows * (predictors + 4));
    double filled = blend.fillsGaps() ? rows * (predictors + 4) : 0;
    return validating
        + Double.BYTES * (candidates + members + kept + filled)
        + Novelty.bytes(raw, given, RowSample.reportedSize(raw, 0), threads);
  }

  @Override
  public Fit run(Compute compute, DoubleConsumer progress) {
    ColumnSummary summary = ColumnSummary.of(raw, raw.allRows(), compute);
    DataCheck.require(raw, summary, blend.fillsGaps(), false);
    Preprocessed filled =
        Preprocessed.untouched(raw, new Preprocessing(blend.fillsGaps(), List.of(), List.of()))
            .finish(raw.allRows(), compute);
    Dataset data = filled.data();
    Folds folds = folds();
    double done = screens() ? 0.5 : 1;
    RowSample tried = screens() ? screened() : RowSample.all(data);
    Dataset some = tried.of(data);
    Folds among = screens() ? folds.among(tried.rows()) : folds;
    WeighedCandidates first = tryAll(some, among, compute, share -> progress.accept(done * share));
    List<FitWarning> warnings = heldBack(first, among, compute);
    RowSample points = RowSample.draw(data, folds, size.points());
    WeighedCandidates weighed =
        screens()
            ? WeighedCandidates.of(
                first.withWeightAmong(
                    blend.families(),
                    points.size() > KernelSize.SMALL ? LARGE_KERNELS : Integer.MAX_VALUE),
                data,
                folds,
                points,
                compute,
                share -> progress.accept(done + (1 - done) * share))
            : first;
    Model model =
        Pipeline.of(filled.done()).then(Member.sum(weighed.members(compute), data, points.rows()));
    double[][] heldOut = weighed.heldOut();
    RowSample sample = RowSample.draw(raw, given, RowSample.reportedSize(raw, 0));
    long fits = (folds.perRepeat() + 1L) * first.candidates().size();
    return new Fit(
        model,
        Choice.ofBlend(weighed.byName(), leftOut(first.byName().size())),
        Optional.empty(),
        sample,
        HeldOut.NONE,
        unused -> heldOut,
        SetAside.NONE,
        later ->
            Diagnosis.of(
                model,
                raw,
                given,
                sample,
                summary.hasGaps() ? ColumnSummary.withoutGaps(raw) : summary,
                later),
        new Fit.Effort("auto", fits, null),
        warnings);
  }

  private WeighedCandidates tryAll(
      Dataset data, Folds folds, Compute compute, DoubleConsumer progress) {
    RowSample points = RowSample.all(data);
    if (blend.pilot().isEmpty()) {
      return WeighedCandidates.of(blend.families(), data, folds, points, compute, progress);
    }
    Pilot pilot = blend.pilot().get();
    WeighedCandidates first =
        WeighedCandidates.of(List.of(pilot.family()), data, folds, points, compute, share -> {});
    return first.plus(
        WeighedCandidates.of(
            pilot.followers(blend.families(), first.byName()),
            data,
            folds,
            points,
            compute,
            progress),
        compute);
  }

  /** Warns if the candidates that the job's format cannot hold would improve the blend. */
  private List<FitWarning> heldBack(WeighedCandidates allowed, Folds folds, Compute compute) {
    if (blend.needingFormat3().isEmpty()) {
      return List.of();
    }
    Dataset data = allowed.data();
    double[] before = allowed.rmse();
    double[] after =
        allowed
            .plus(
                WeighedCandidates.of(
                    blend.needingFormat3(), data, folds, RowSample.all(data), compute, share -> {}),
                compute)
            .rmse();
    return IntStream.range(0, before.length)
        .filter(r -> after[r] < NOTABLE * before[r])
        .boxed()
        .min(Comparator.comparingDouble(r -> after[r] / before[r]))
        .map(
            r ->
                FitWarning.of(
                    "FORMAT_2_MODEL",
                    "A kernel on ranks would lower the inner RMSE of %s by about %.0f%%, but this job's format cannot hold it. Send the job with the setting jobs.format=3, once all workers and readers know that format.",
                    Names.quote(data.responses().names().get(r)),
                    100 * (1 - after[r] / before[r])))
        .stream()
        .toList();
  }

  private List<String> leftOut(int tried) {
    List<String> notes = new ArrayList<>(blend.notTried());
    blend
        .pilot()
        .filter(pilot -> tried < blend.candidateCount())
        .ifPresent(
            pilot ->
                notes.add(
                    String.format(
                        Locale.ROOT,
                        "%d candidates were skipped, because their range or width was far behind after %s.",
                        blend.candidateCount() - tried,
                        pilot.family().representation().name())));
    if (screens()) {
      notes.add(
          String.format(
              Locale.ROOT,
              "The candidates were screened on %,d of the %,d rows, and only the best were validated on all, in %d folds.",
              size.screened().orElseThrow(),
              raw.rowCount(),
              folds().perRepeat()));
    }
    if (size.points() < raw.rowCount()) {
      notes.add(
          String.format(
              Locale.ROOT,
              "Any kernels keep %,d of the rows, and use %,d of those as landmarks.",
              size.points(),
              KernelSize.landmarks(raw.rowCount(), size.points())));
    }
    return notes;
  }

  private boolean screens() {
    return size.screened().isPresent();
  }

  private Folds folds() {
    return screens() && given.perRepeat() > MOST_FOLDS ? given.merged(MOST_FOLDS) : given;
  }

  private RowSample screened() {
    return RowSample.draw(raw, folds(), size.screened().orElseThrow());
  }

  private List<CandidateFamily> everyFamily() {
    return Stream.concat(blend.families().stream(), blend.needingFormat3().stream()).toList();
  }

  private static double workOf(
      List<CandidateFamily> families, Dataset data, Folds among, int points) {
    return families.stream().mapToDouble(family -> family.work(data, among, points)).sum();
  }

  private double bytesOfLargestFamily(Dataset data, Folds among, int points) {
    return everyFamily().stream()
        .mapToDouble(family -> family.bytes(data, among, points))
        .max()
        .orElseThrow();
  }
}
