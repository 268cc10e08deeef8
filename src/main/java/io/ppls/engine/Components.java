package io.ppls.engine;

import io.ppls.features.KernelBasis;
import io.ppls.features.ScoreSpace;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Function;
import org.apache.commons.statistics.distribution.ChiSquaredDistribution;
import org.apache.commons.statistics.distribution.FDistribution;

/**
 * What the final model's components explain, and where its training rows lie among them.
 *
 * @param explainedX [component]; empty for kernels
 * @param explainedY [component][response]
 * @param vip [predictor]; empty for kernels
 * @param places of the sampled rows
 */
public record Components(
    ScoreSpace space,
    double[] explainedX,
    double[][] explainedY,
    double[] vip,
    List<ScoreSpace.Place> places,
    OptionalDouble t2Limit,
    OptionalDouble qLimit) {

  private static final double CONFIDENCE = 0.95;

  /** Q below this share of a row's usual squared length is rounding error. */
  private static final double NEGLIGIBLE_Q = 1e-12;

  /** Takes the solution's arrays over. The locator places the sampled rows in a space. */
  static Components of(
      Solution solution, int blockSize, Function<ScoreSpace, List<ScoreSpace.Place>> locator) {
    Trajectory path = solution.path();
    Training training = path.trial.training();
    int count = solution.rotation().length;
    double[][] explainedY =
        Matrices.of(
            count,
            a ->
                Vectors.of(
                    training.cross.length,
                    r ->
                        share(
                            square(path.responseLoadings.get(a)[r]), training.responseSpreads[r])));
    if (solution.basis() instanceof KernelBasis) {
      double[] ones = Vectors.filled(solution.center().length, 1);
      double[] variances = Vectors.filled(count, 1.0 / (training.count - 1));
      ScoreSpace space =
          new ScoreSpace(
              solution.center(), ones, solution.rotation(), solution.loadings(), variances);
      double[] none = {};
      return new Components(
          space,
          none,
          explainedY,
          none,
          locator.apply(space),
          t2Limit(count, training.count),
          OptionalDouble.empty());
    }

    double[] scales = Vectors.filled(solution.center().length, 1);
    path.trial.metric().multiplyByScales(scales);
    double total =
        Vectors.sum(Vectors.of(scales.length, j -> training.spreads[j] / square(scales[j])));
    double[] explainedX =
        Vectors.of(count, a -> share(scaledSquares(solution.loadings()[a], scales), total));
    double[][] weights = Matrices.copy(solution.rotation());
    double[] lengths = orthonormalise(weights, scales);
    // By convention it is the weights, not the scores, that have length 1.
    for (int a = 0; a < count; a++) {
      Vectors.scale(1 / lengths[a], solution.rotation()[a]);
      Vectors.scale(lengths[a], solution.loadings()[a]);
    }
    double[] variances = Vectors.of(count, a -> 1 / (square(lengths[a]) * (training.count - 1)));
    ScoreSpace space =
        new ScoreSpace(
            solution.center(), scales, solution.rotation(), solution.loadings(), variances);
    List<ScoreSpace.Place> places = locator.apply(space);
    return new Components(
        space,
        explainedX,
        explainedY,
        vip(weights, path, blockSize),
        places,
        t2Limit(count, training.count),
        OptionalDouble.of(Math.max(qLimit(places), NEGLIGIBLE_Q * total / training.count)));
  }

  /** Turns a rotation into weights on the scaled columns, and returns their former lengths. */
  private static double[] orthonormalise(double[][] weights, double[] scales) {
    double[] lengths = new double[weights.length];
    for (int a = 0; a < weights.length; a++) {
      Vectors.multiply(scales, weights[a]);
      for (int earlier = 0; earlier < a; earlier++) {
        Vectors.addScaled(-Vectors.dot(weights[earlier], weights[a]), weights[earlier], weights[a]);
      }
      lengths[a] = Vectors.norm(weights[a]);
      Vectors.scale(1 / lengths[a], weights[a]);
    }
    return lengths;
  }

  /** Each predictor's squared weights, weighted by what their components explain; mean square 1. */
  private static double[] vip(double[][] weights, Trajectory path, int blockSize) {
    double[] importance = new double[weights[0].length];
    for (int a = 0; a < weights.length; a++) {
      double[] loadings = path.responseLoadings.get(a).clone();
      Vectors.multiply(path.trial.responseWeights(), loadings);
      Vectors.scale(Vectors.norm(loadings), weights[a]);
      Vectors.addSquares(1, weights[a], importance);
    }
    double[] sums = new double[importance.length / blockSize];
    for (int j = 0; j < importance.length; j++) {
      sums[j / blockSize] += importance[j];
    }
    double mean = Vectors.sum(sums) / sums.length;
    return Vectors.of(sums.length, j -> Math.sqrt(share(sums[j], mean)));
  }

  private static OptionalDouble t2Limit(int count, int rows) {
    if (rows <= count) {
      return OptionalDouble.empty();
    }
    double quantile =
        FDistribution.of(count, rows - count).inverseCumulativeProbability(CONFIDENCE);
    return OptionalDouble.of(
        quantile * count * (square(rows) - 1) / ((double) rows * (rows - count)));
  }

  /** Box's approximation: the scaled chi-square with the mean and variance of the training Q. */
  private static double qLimit(List<ScoreSpace.Place> places) {
    double[] q = places.stream().mapToDouble(ScoreSpace.Place::q).toArray();
    double mean = Vectors.mean(q);
    double freedom = 2 * square(mean) / Vectors.variance(q);
    if (!(freedom > 0 && freedom < 1e8)) {
      return mean * 1.001;
    }
    return mean
        / freedom
        * ChiSquaredDistribution.of(freedom).inverseCumulativeProbability(CONFIDENCE);
  }

  private static double scaledSquares(double[] values, double[] scales) {
    double[] scaled = values.clone();
    Vectors.divide(scales, scaled);
    return Vectors.dot(scaled, scaled);
  }

  private static double share(double part, double whole) {
    return whole > 0 ? part / whole : 0;
  }

  private static double square(double x) {
    return x * x;
  }
}
