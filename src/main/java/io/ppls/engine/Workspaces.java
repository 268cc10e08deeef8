package io.ppls.engine;

import static java.util.Objects.requireNonNull;

import io.ppls.data.ColumnSummary;
import io.ppls.data.Fold;
import io.ppls.design.Basis;
import io.ppls.design.Design;
import io.ppls.pool.Compute;
import io.ppls.preprocessing.Preprocessed;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Gives a fold the shared workspace if that leaks nothing, and otherwise one of its own. */
final class Workspaces {
  private final Basis basis;
  private final Route route;
  private final Compute compute;

  /** The data after those preprocessing steps that are the same for every fold. */
  private final Preprocessed preprocessed;

  private final @Nullable Workspace shared;
  private final Predicate<Fold> needsOwn;

  /** {@code summary} describes the raw predictors. */
  Workspaces(Problem problem, ColumnSummary summary, Route route, Compute compute) {
    Features features = problem.settings().features();
    this.basis = features.basis();
    this.route = route;
    this.compute = compute;
    this.preprocessed = features.preprocessing().begin(problem.data(), summary, compute);
    if (!preprocessed.remaining().isEmpty()) {
      this.shared = null;
      this.needsOwn = fold -> true;
      return;
    }
    int[] rows = problem.data().allRows();
    boolean changed = !features.preprocessing().steps().isEmpty();
    Design design =
        basis.learn(
            preprocessed.data(),
            rows,
            changed ? ColumnSummary.of(preprocessed.data(), rows, compute) : summary);
    this.shared =
        Workspace.shared(
            problem, PreparedData.of(preprocessed.done(), design, rows), route.grams(), compute);
    this.needsOwn = design.relearners();
  }

  Route route() {
    return route;
  }

  boolean needsOwn(Fold fold) {
    return needsOwn.test(fold);
  }

  /** Only a fold that needs no workspace of its own may ask for this. */
  Workspace shared() {
    return requireNonNull(shared);
  }

  Workspace own(Fold fold, Route taken) {
    int[] rows = fold.trainingRows();
    Preprocessed source = preprocessed.finish(rows, compute);
    Design design =
        basis.learn(source.data(), rows, ColumnSummary.of(source.data(), rows, compute));
    PreparedData prepared = PreparedData.of(source.done(), design, rows);
    return shared != null
        ? shared.derive(prepared, fold, rows, taken.grams())
        : Workspace.of(prepared, rows, taken.grams(), compute);
  }
}
