package io.ppls.auto;

import io.ppls.data.Fold;
import io.ppls.data.Weights;
import io.ppls.linalg.Vectors;
import io.ppls.solver.ComponentPath;
import java.util.ArrayList;
import java.util.List;

/**
 * Follows the held-out errors of PLS as its paths grow, and says when more components are of no
 * use.
 */
final class PathErrors {
  /** No path ends fewer than this many components after its best one, unless it stands still. */
  private static final int PATIENCE = 8;

  /**
   * The error may stay level until a path has this multiple of its best count, and PATIENCE more.
   */
  private static final double LENGTH = 1.5;

  /** A squared error of this multiple of the least ends a path sooner. */
  private static final double RISE = 1.3;

  /** A step stands still if it moves the predictions by less than this share of their errors. */
  private static final double STILL = 0.02;

  private final List<Fold> folds;
  private final Weights weights;
  private final double[] start;

  /** [count - 1][row], observed less predicted. */
  private final List<double[]> residuals = new ArrayList<>();

  private final List<Double> squares = new ArrayList<>();
  private int best;

  /** How many of the last steps have hardly moved the predictions. */
  private int stillSteps;

  /**
   * Takes the folds that hold rows out, and each row's residual from the mean of its fold's others.
   */
  PathErrors(List<Fold> folds, Weights weights, double[] start) {
    this.folds = folds;
    this.weights = weights;
    this.start = start;
  }

  /** Takes the paths after one more step, and returns whether any of them has grown. */
  boolean follow(List<ComponentPath> paths) {
    int component = residuals.size();
    if (component > 0 && paths.stream().allMatch(path -> path.length() <= component)) {
      return false;
    }
    double[] next = (component == 0 ? start : residuals.get(component - 1)).clone();
    double change = 0;
    for (int i = 0; i < folds.size(); i++) {
      ComponentPath path = paths.get(i);
      if (path.length() > component) {
        double loading = path.responseLoadings(component)[0];
        double[] scores = path.direction(component);
        for (int row : folds.get(i).heldOut()) {
          next[row] -= loading * scores[row];
          change += weights.of(row) * Math.pow(loading * scores[row], 2);
        }
      }
    }
    residuals.add(next);
    squares.add(weights.sumOfSquares(next));
    best = squares.get(component) < squares.get(best) ? component : best;
    stillSteps = change < STILL * STILL * squares.get(component) ? stillSteps + 1 : 0;
    return true;
  }

  /** Whether the least error lies far enough behind that a better one is unlikely. */
  boolean haveSettled() {
    int last = squares.size() - 1;
    return stillSteps >= 2
        || last + 1 >= LENGTH * (best + 1) + PATIENCE
        || (last >= best + PATIENCE && squares.get(last) > RISE * squares.get(best));
  }

  /** [count - 1][row]. */
  double[][] residuals() {
    return residuals.toArray(double[][]::new);
  }

  double[] squares() {
    return Vectors.of(squares.size(), squares::get);
  }
}
