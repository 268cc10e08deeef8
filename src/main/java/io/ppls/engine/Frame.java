package io.ppls.engine;

import io.ppls.data.ColumnSummary;
import io.ppls.data.Fold;
import io.ppls.data.Predictors;
import io.ppls.features.DenseDesign;
import io.ppls.features.Design;
import io.ppls.features.Preprocessed;
import io.ppls.features.SplineBasis;
import io.ppls.features.SplineDesign;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * All rows, as seen with the preprocessing, knots and centres of some of them.
 *
 * @param responses [response][row], less the origin
 */
record Frame(Preprocessed source, Design design, double[][] responses, double[] responseOrigin) {
  /** The summary is of the same rows of the source. */
  static Frame learn(
      Preprocessed source,
      ColumnSummary summary,
      double[][] responses,
      int[] rows,
      FitSettings settings) {
    Design design =
        settings.expansion() instanceof FitSettings.Expansion.Splines splines
            ? SplineDesign.over(source.predictors(), summary, splines.shape())
            : new DenseDesign(source.predictors(), summary.means());
    double[] origin =
        Vectors.of(responses.length, r -> Vectors.mean(Vectors.pick(responses[r], rows)));
    double[][] centred = Matrices.copy(responses);
    for (int r = 0; r < centred.length; r++) {
      Vectors.shift(-origin[r], centred[r]);
    }
    return new Frame(source, design, centred, origin);
  }

  /** Tells which folds would place other knots: those that hold out all of a range's end. */
  Predicate<Fold> movesKnots() {
    List<int[]> ends = new ArrayList<>();
    if (design.basis() instanceof SplineBasis basis) {
      for (int j = 0; j < basis.splines().size(); j++) {
        ends.add(rowsAt(j, basis.splines().get(j).lower()));
        ends.add(rowsAt(j, basis.splines().get(j).upper()));
      }
    }
    return fold -> ends.stream().anyMatch(rows -> holdsOutAll(fold, rows));
  }

  private int[] rowsAt(int predictor, double value) {
    Predictors predictors = source.predictors();
    return IntStream.range(0, predictors.rowCount())
        .filter(row -> predictors.get(row, predictor) == value)
        .toArray();
  }

  private static boolean holdsOutAll(Fold fold, int[] rows) {
    for (int row : rows) {
      if (!fold.holdsOut(row)) {
        return false;
      }
    }
    return true;
  }
}
