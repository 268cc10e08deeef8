package io.ppls.testing;

import io.ppls.data.Replicates;
import io.ppls.data.Weights;
import io.ppls.diagnostics.PairedTest;
import io.ppls.plain.Dense;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Two models with the same mean squared error, whose errors differ in kind. */
public enum EqualModels {
  ALIKE(
      random -> {
        double shared = 2 * random.nextGaussian();
        return new double[] {shared + random.nextGaussian(), shared + random.nextGaussian()};
      }),
  BIAS_AGAINST_SCATTER(
      random ->
          new double[] {0.9 + Math.sqrt(0.19) * random.nextGaussian(), random.nextGaussian()}),
  NORMAL_AGAINST_HEAVY_TAILS(random -> new double[] {random.nextGaussian(), heavyTailed(random)});

  @SuppressWarnings("ImmutableEnumChecker")
  private final Function<Random, double[]> errors;

  EqualModels(Function<Random, double[]> errors) {
    this.errors = errors;
  }

  /** From a t distribution with five degrees of freedom, scaled to a variance of one. */
  public static double heavyTailed(Random random) {
    double[] normal = Dense.vector(5, k -> random.nextGaussian());
    return random.nextGaussian() * Math.sqrt(3 / Dense.dot(normal, normal));
  }

  /** How often the paired test finds a difference, if the first model's errors are multiplied. */
  public double rejections(int samples, int scans, double factor, int runs) {
    Random random = new Random(1);
    int rows = samples * scans;
    Replicates groups =
        new Replicates(
            rows, IntStream.range(0, rows).map(i -> i / scans).toArray(), Weights.equal(rows));
    int rejected = 0;
    for (int run = 0; run < runs; run++) {
      List<double[]> pairs = Stream.generate(() -> errors.apply(random)).limit(samples).toList();
      double[] first = Dense.vector(rows, i -> factor * pairs.get(i / scans)[0]);
      rejected +=
          PairedTest.p(first, Dense.vector(rows, i -> pairs.get(i / scans)[1]), groups) < 0.05
              ? 1
              : 0;
    }
    return (double) rejected / runs;
  }
}
