package io.ppls.diagnostics;

import io.ppls.engine.Problem;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.RunningVariance;
import io.ppls.linalg.Vectors;
import io.ppls.model.Regression;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import org.apache.commons.statistics.distribution.TDistribution;

/** The jackknife of a model's fitted functions, each centred on its mean over its range. */
record CurveBands(Regression model) {
  private static final int POINTS = 41;

  /** With more values than this, the bands would crowd the result. */
  private static final int MOST_VALUES = 25_000;

  /** Their memory in doubles. */
  static double values(Problem problem, int folds) {
    return problem.settings().features().basis().drawsCurves() ? 2.0 * folds * MOST_VALUES : 0;
  }

  /**
   * Evaluates a fold's curves over the model's ranges, as [response * predictors +
   * predictor][point].
   */
  double[][] curves(Regression ofFold) {
    int count = count();
    return Matrices.of(
        model.linear().intercepts().length * count,
        k -> {
          double[] values =
              ofFold.curve(k % count, k / count, model.curves().get(k % count).evenPoints(POINTS));
          Vectors.shift(-Vectors.mean(values), values);
          return values;
        });
  }

  /** Gives the bands as [response][predictor][point], from each fold's curves. */
  double[][][] halfWidths(List<double[][]> folds) {
    int count = count();
    int k = folds.size();
    double factor =
        TDistribution.of(k - 1).inverseCumulativeProbability(0.975) * (k - 1) / Math.sqrt(k);
    IntFunction<double[]> ofCurve =
        curve -> {
          RunningVariance spread = new RunningVariance(POINTS);
          folds.forEach(fold -> spread.add(fold[curve]));
          return Vectors.of(POINTS, i -> factor * Math.sqrt(spread.variance(i)));
        };
    double[][][] widths = new double[count == 0 ? 0 : model.linear().intercepts().length][][];
    Arrays.setAll(widths, r -> Matrices.of(count, j -> ofCurve.apply(r * count + j)));
    return widths;
  }

  private int count() {
    int curves = model.curves().size();
    return (long) curves * model.linear().intercepts().length * POINTS <= MOST_VALUES ? curves : 0;
  }
}
