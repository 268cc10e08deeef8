package io.ppls.fit;

import java.util.List;

/** What the main sweep keeps of one trial. */
sealed interface Outcome {
  /** Of a fold: its held-out errors. */
  record Validated(FoldErrors errors) implements Outcome {}

  /** Of the refit: the path, which becomes a model only if its lambda wins. */
  record Refitted(Trajectory path, Form.Lift lift) implements Outcome {}

  static Sweep.Harvest<Outcome> harvest(int components, RowSample sample) {
    return new Sweep.Harvest<>() {
      @Override
      public boolean needsModel(Fold fold) {
        return fold.isRefit();
      }

      @Override
      public List<Outcome> from(Form form, List<Trajectory> paths) {
        if (paths.get(0).trial.fold().isRefit()) {
          return paths.stream().<Outcome>map(path -> new Refitted(path, form.lift())).toList();
        }
        List<FoldErrors> errors =
            paths.stream().map(path -> new FoldErrors(path.trial, components)).toList();
        form.heldOutScores(
            paths,
            (rows, scores) -> {
              for (int i = 0; i < scores.length; i++) {
                errors.get(i).add(paths.get(i), rows, scores[i], sample);
              }
            });
        return errors.stream().<Outcome>map(Validated::new).toList();
      }
    };
  }
}
