package io.ppls.engine;

import io.ppls.data.Fold;
import io.ppls.pool.Compute;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** What the main sweep keeps of one trial. */
sealed interface Outcome {
  /** Of a fold: its held-out errors. */
  record Validated(FoldErrors errors) implements Outcome {}

  /** Of the refit: the path, which becomes a model only if its lambda wins. */
  record Refitted(Trajectory path, Form.Lift lift) implements Outcome {}

  /** Turns paths into outcomes. */
  record Harvest(int components, RowSample sample, Compute compute)
      implements Sweep.Harvest<Outcome> {
    @Override
    public boolean needsModel(Fold fold) {
      return fold.isRefit();
    }

    @Override
    public List<Outcome> from(Workspace space, Form form, List<Trajectory> paths) {
      Fold fold = paths.get(0).trial.fold();
      List<Outcome> outcomes = new ArrayList<>(paths.size());
      if (fold.isRefit()) {
        paths.forEach(path -> outcomes.add(new Refitted(path, form.lift())));
        return outcomes;
      }
      FoldErrors[] errors = new FoldErrors[paths.size()];
      boolean[] needsRows = new boolean[paths.size()];
      boolean anyNeedsRows = false;
      Moments kept = sample.size() < sample.rows() ? space.keptGram(fold) : null;
      for (int i = 0; i < errors.length; i++) {
        errors[i] = new FoldErrors(paths.get(i).trial, components);
        needsRows[i] = kept == null || !GramErrors.fill(errors[i], paths.get(i), kept, compute);
        anyNeedsRows |= needsRows[i];
        outcomes.add(new Validated(errors[i]));
      }
      form.heldOutScores(
          paths,
          anyNeedsRows
              ? fold.heldOut()
              : Arrays.stream(sample.allRows()).filter(fold::holdsOut).toArray(),
          (rows, scores) -> {
            for (int i = 0; i < scores.length; i++) {
              errors[i].add(paths.get(i), rows, scores[i], sample, needsRows[i]);
            }
          });
      return outcomes;
    }
  }
}
