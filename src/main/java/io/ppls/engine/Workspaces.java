package io.ppls.engine;

import io.ppls.data.ColumnSummary;
import io.ppls.data.Dataset;
import io.ppls.data.Fold;
import io.ppls.data.Folds;
import io.ppls.features.Preprocessed;
import io.ppls.features.RowTransform;
import io.ppls.features.Step;
import io.ppls.linalg.Vectors;
import io.ppls.pool.Compute;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Gives folds their workspace: the shared one where that leaks nothing, else their own. */
final class Workspaces {
  private final Dataset data;
  private final FitSettings settings;
  private final List<Step> steps;
  private final Route route;
  private final Compute compute;
  private final @Nullable Workspace shared;
  private final Predicate<Fold> needsOwn;

  /** The summary is of the raw predictors. */
  Workspaces(
      Dataset data,
      ColumnSummary summary,
      FitSettings settings,
      Folds folds,
      Route route,
      Compute compute) {
    this.data = data;
    this.settings = settings;
    this.steps = withoutNeedlessLearning(settings.steps(), summary);
    this.route = route;
    this.compute = compute;
    if (learnsPerFold(steps)) {
      this.shared = null;
      this.needsOwn = fold -> true;
      return;
    }
    int[] rows = data.predictors().allRows();
    Preprocessed source = Preprocessed.learn(data.predictors(), steps, rows, compute);
    ColumnSummary ranges =
        steps.isEmpty() ? summary : ColumnSummary.of(source.predictors(), rows, compute);
    Frame frame = Frame.learn(source, ranges, data.responses(), rows, settings);
    this.shared = Workspace.shared(frame, route, folds.firstRepeat(), compute);
    this.needsOwn = frame.movesKnots();
  }

  static boolean learnsPerFold(List<Step> steps) {
    return steps.stream().anyMatch(Step::dependsOnRows);
  }

  /** Where there are no gaps, no fold needs means of its own to fill them. */
  private static List<Step> withoutNeedlessLearning(List<Step> steps, ColumnSummary summary) {
    if (!Vectors.isFinite(summary.sums())) {
      return steps;
    }
    return steps.stream()
        .map(
            step ->
                step instanceof Step.FillGaps
                    ? new Step.Fixed(new RowTransform.FillGaps(summary.means()))
                    : step)
        .toList();
  }

  Optional<Workspace> shared() {
    return Optional.ofNullable(shared);
  }

  boolean needsOwn(Fold fold) {
    return needsOwn.test(fold);
  }

  Workspace own(Fold fold) {
    int[] rows = fold.trainingRows();
    Preprocessed source =
        shared != null
            ? shared.frame.source()
            : Preprocessed.learn(data.predictors(), steps, rows, compute);
    ColumnSummary summary = ColumnSummary.of(source.predictors(), rows, compute);
    Frame frame = Frame.learn(source, summary, data.responses(), rows, settings);
    return shared != null
        ? shared.derive(frame, fold, rows)
        : Workspace.own(frame, route.alone(), rows, compute);
  }
}
