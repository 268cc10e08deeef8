package io.ppls.diagnostics;

import io.ppls.data.Weights;
import io.ppls.design.Blocks;
import io.ppls.engine.Solution;
import io.ppls.linalg.Matrices;
import io.ppls.linalg.Vectors;
import io.ppls.model.Pipeline;
import java.util.OptionalDouble;
import org.apache.commons.statistics.distribution.FDistribution;

/**
 * What the final model's components explain.
 *
 * @param explainedX [component]; empty for kernels
 * @param explainedY [component][response]
 * @param vip [predictor, then category]; empty for kernels
 * @param t2Limit for a new row, if the scores were normal; it serves where no held-out rows tell
 * @param meanSquares a row's usual squared distance from the centre, on the scaled columns
 */
record Components(
    ScoreSpace space,
    double[] explainedX,
    double[][] explainedY,
    double[] vip,
    OptionalDouble t2Limit,
    double meanSquares) {

  static Components of(Solution solution, Blocks blocks, Weights weights) {
    int count = solution.components();
    Solution.Side columns = solution.columns();
    double[] responseSquares = solution.responses().squares();
    double[][] explainedY =
        Matrices.of(
            count,
            a ->
                Vectors.of(
                    responseSquares.length,
                    r -> share(square(solution.responseLoadings()[a][r]), responseSquares[r])));
    OptionalDouble t2Limit = t2Limit(count, weights.observations());
    if (solution.loadings().length == 0) {
      // By convention the scores' squares, counting copies, sum to 1.
      double length = Math.sqrt(weights.observations() / weights.total());
      double[] none = {};
      return new Components(
          space(solution, Vectors.filled(count, length), weights),
          none,
          explainedY,
          none,
          t2Limit,
          0);
    }
    double total =
        Vectors.sum(
            Vectors.of(
                columns.squares().length, j -> columns.squares()[j] / square(columns.scales()[j])));
    double[] explainedX =
        Vectors.of(
            count, a -> share(scaledSquares(solution.loadings()[a], columns.scales()), total));
    double[][] orthonormal = Matrices.copy(solution.rotation());
    // By convention it is the weights, not the scores, that have length 1.
    double[] lengths = orthonormalise(orthonormal, columns.scales());
    return new Components(
        space(solution, lengths, weights),
        explainedX,
        explainedY,
        vip(orthonormal, solution, blocks),
        t2Limit,
        total / weights.total());
  }

  /** Without loadings there is no Q, because the distance from the components is unknown. */
  boolean hasLoadings() {
    return space.loadings().length > 0;
  }

  /** The domain that the components give without held-out rows. It limits only T2. */
  ApplicabilityDomain normalDomain(Pipeline features) {
    return new ApplicabilityDomain(
        features,
        space,
        t2Limit.orElse(Double.POSITIVE_INFINITY),
        Double.POSITIVE_INFINITY,
        Double.NaN);
  }

  /** Divides each component's scores by its length. */
  private static ScoreSpace space(Solution solution, double[] lengths, Weights weights) {
    return new ScoreSpace(
        solution.columns().center(),
        solution.columns().scales(),
        Matrices.of(lengths.length, a -> Vectors.times(1 / lengths[a], solution.rotation()[a])),
        Matrices.of(
            solution.loadings().length, a -> Vectors.times(lengths[a], solution.loadings()[a])),
        Vectors.of(lengths.length, a -> 1 / (square(lengths[a]) * weights.freedom())));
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

  /** Each block's squared weights, weighted by what their components explain; mean square 1. */
  private static double[] vip(double[][] weights, Solution solution, Blocks blocks) {
    double[] importance = new double[blocks.columns()];
    for (int a = 0; a < weights.length; a++) {
      Vectors.addSquares(
          scaledSquares(solution.responseLoadings()[a], solution.responses().scales()),
          weights[a],
          importance);
    }
    double[] sums = blocks.sums(importance);
    double mean = Vectors.sum(sums) / sums.length;
    return Vectors.of(sums.length, j -> Math.sqrt(share(sums[j], mean)));
  }

  private static OptionalDouble t2Limit(int count, double rows) {
    if (rows < count + 1 - 1e-9) {
      return OptionalDouble.empty();
    }
    double quantile =
        FDistribution.of(count, Math.min(1e9, rows - count))
            .inverseCumulativeProbability(ApplicabilityDomain.CONFIDENCE);
    return OptionalDouble.of(quantile * count * (square(rows) - 1) / (rows * (rows - count)));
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
