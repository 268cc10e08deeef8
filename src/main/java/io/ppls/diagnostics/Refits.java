package io.ppls.diagnostics;

import io.ppls.data.Folds;
import io.ppls.engine.Planner;
import io.ppls.engine.Problem;
import io.ppls.error.ErrorCode;
import io.ppls.error.JobException;
import io.ppls.selection.Search;
import io.ppls.selection.SearchPlan;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * The chosen model, fitted again without each of a few folds.
 *
 * @param places [row]: where it lies in the model that did not see it; empty without loadings
 * @param bands [response][predictor][point]: 95% half-widths of the curves; empty without any
 */
record Refits(List<ScoreSpace.Place> places, double[][][] bands) {
  /** With more rows than this, one of them hardly moves a model. */
  private static final int MOST_ROWS = 2000;

  private static final int MOST_FOLDS = 10;

  /** These can happen in a fold although all rows together can be fitted. */
  private static final Set<ErrorCode> OF_A_FOLD =
      Set.of(ErrorCode.MISSING_VALUE, ErrorCode.NUMERICAL_RANGE);

  /** Whether a search's rows are so few that they lie closer to its model than new ones will. */
  static boolean areNeeded(Problem problem) {
    return problem.rows() <= MOST_ROWS;
  }

  /** The folds that it fits. */
  static Folds merged(Folds folds) {
    return folds.merged(MOST_FOLDS);
  }

  /** Empty if the rows are too few, or a fold cannot be fitted. */
  static Optional<Refits> of(Search search, Folds folds) {
    try {
      return plan(search.plan(), folds, search.lambda(), search.components())
          .map(problem -> run(search, problem));
    } catch (JobException fault) {
      if (OF_A_FOLD.contains(fault.code())) {
        return Optional.empty();
      }
      throw fault;
    }
  }

  /** An upper estimate of the heap, whichever cell the search chooses. */
  static double bytes(SearchPlan plan, Folds folds, int threads) {
    return plan(plan, folds, 1, plan.problem().components())
        .map(
            problem -> {
              Planner planner = new Planner(problem);
              double solutions =
                  7.0
                      * Math.min(threads, MOST_FOLDS)
                      * problem.components()
                      * problem.modelColumns();
              return planner.bytes(planner.best(), threads)
                  + Double.BYTES
                      * (solutions
                          + problem.rows() * (problem.components() + 8.0)
                          + CurveBands.values(problem, MOST_FOLDS));
            })
        .orElse(0.0);
  }

  private static Optional<Problem> plan(
      SearchPlan plan, Folds folds, double lambda, int components) {
    Problem problem = plan.problem();
    return Optional.of(merged(folds))
        .filter(merged -> merged.smallestTrainingSet() >= 2)
        .map(
            merged ->
                Problem.of(problem.data(), problem.settings(), merged)
                    .foldModelsAt(lambda, components));
  }

  private static Refits run(Search search, Problem problem) {
    CurveBands bands = new CurveBands(search.regression());
    ScoreSpace.Place[] places = new ScoreSpace.Place[problem.rows()];
    List<double[][]> curves = new ArrayList<>();
    boolean located = areNeeded(problem) && problem.settings().hasLoadings();
    search
        .engine()
        .foldModels(
            problem,
            fold -> {
              if (located) {
                fold.locateHeldOut(
                    (row, t2, q) -> places[row] = new ScoreSpace.Place(new double[0], t2, q));
              }
              return search.regression().curves().isEmpty()
                  ? new double[0][]
                  : bands.curves(fold.regression());
            },
            curves::add);
    if (located
        && !Arrays.stream(places).allMatch(place -> Double.isFinite(place.t2() + place.q()))) {
      throw JobException.overflow();
    }
    return new Refits(located ? List.of(places) : List.of(), bands.halfWidths(curves));
  }
}
