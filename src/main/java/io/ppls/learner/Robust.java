package io.ppls.learner;

import io.ppls.data.Dataset;
import io.ppls.data.Folds;
import io.ppls.data.RowSample;
import io.ppls.diagnostics.Contradictions;
import io.ppls.pool.Compute;
import java.util.Optional;
import java.util.function.DoubleConsumer;

/**
 * Fits without the rows that the others contradict, if that predicts the others clearly better.
 *
 * @param scout a quick learner that looks for those rows first, so that a slow one seldom has to
 *     run twice; it may be the learner itself
 * @param hasSpectra whether to look for failed scans too
 */
public record Robust(Learner learner, Optional<Learner> scout, boolean hasSpectra)
    implements Learner {
  /** On clean data a scout runs twice: on all rows, and without those that fit worst. */
  private static final int RUNS_OF_SCOUT = 2;

  /** The arrays with a value for each row and response that the rounds hold at once. */
  private static final int ARRAYS = 40;

  @Override
  public Plan plan(Dataset data, Folds folds) {
    return new Planned(
        this, data, folds, learner.plan(data, folds), scout.map(quick -> quick.plan(data, folds)));
  }

  private record Planned(
      Robust robust, Dataset data, Folds folds, Plan ordinary, Optional<Plan> scouting)
      implements Plan {
    @Override
    public double work() {
      return ordinary.work() + RUNS_OF_SCOUT * scouting.map(Plan::work).orElse(0.0);
    }

    /** One fit is kept while the next runs, and fewer rows may get larger kernels. */
    @Override
    public double bytes(int threads) {
      int count = data.rowCount();
      int[] fewest = RowSample.among(count, count - count / Contradictions.ROWS_PER_SUSPECT);
      double ofFewest =
          Refit.attempt(
                  () ->
                      robust
                          .learner
                          .plan(data.subset(fewest), folds.keeping(fewest))
                          .bytes(threads))
              .orElse(0.0);
      return 2 * Math.max(ordinary.bytes(threads), ofFewest)
          + (double) Double.BYTES * ARRAYS * count * data.responses().count();
    }

    @Override
    public Fit run(Compute compute, DoubleConsumer progress) {
      boolean scoutsItself = robust.scout.equals(Optional.of(robust.learner));
      Rounds rounds = new Rounds(data, folds, robust.hasSpectra, compute);
      Optional<Refit> scouted =
          robust.scout.map(
              quick ->
                  rounds.search(
                      quick,
                      Refit.ofAllRows(
                          data,
                          scouting
                              .orElseThrow()
                              .run(compute, scoutsItself ? progress : share -> {}),
                          compute)));
      if (scoutsItself) {
        return scouted.orElseThrow().asFitOfAllRows(folds);
      }
      Refit first =
          scouted
              .map(found -> found.setAside().rows())
              .filter(rows -> rows.length > 0)
              .flatMap(rows -> Refit.without(rows, robust.learner, data, folds, compute, progress))
              .orElseGet(() -> Refit.ofAllRows(data, ordinary.run(compute, progress), compute));
      // Without a scout, the wrong rows have had a say in the first fit's choices.
      Learner again =
          scouted.isPresent() ? robust.learner.narrowedTo(first.fit().choice()) : robust.learner;
      return rounds.confirm(again, first, scouted.isPresent()).asFitOfAllRows(folds);
    }
  }
}
