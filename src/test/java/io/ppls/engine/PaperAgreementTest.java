package io.ppls.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.ppls.avro.FitResult;
import io.ppls.avro.FitSpec;
import io.ppls.job.FitPlan;
import io.ppls.plain.Dense;
import io.ppls.plain.PlainFit;
import io.ppls.spec.Doubles;
import io.ppls.testing.Agreement;
import io.ppls.testing.Routes;
import io.ppls.testing.Sample;
import io.ppls.wire.Codec;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Seeded random jobs with one response, by every route, against each of the paper's algorithms. */
class PaperAgreementTest {
  static IntStream seeds() {
    return IntStream.range(0, 30);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void linearBasis(int seed) {
    Random random = new Random(seed * 7919L);
    int rows = 14 + random.nextInt(30);
    int predictors = 5 + random.nextInt(40);
    String penalty =
        switch (seed % 4) {
          case 0 -> "'type': 'NONE'";
          case 1 -> "'type': 'DIFFERENCE', 'lambdas': [0, 3, 500], 'order': " + random.nextInt(5);
          case 2 ->
              "'type': 'DIAGONAL', 'lambdas': [10, 0.1], 'weights': " + weights(random, predictors);
          default ->
              "'type': 'MATRIX', 'lambdas': [0.5, 20], 'matrix': "
                  + positiveSemidefinite(random, predictors);
        };
    String fields =
        "'maxComponents': 4, 'scale': " + random.nextBoolean() + ", 'penalty': {" + penalty + "}";
    int folds = random.nextInt(4) == 0 ? rows : 2 + random.nextInt(6);
    Agreement.check(Sample.random(seed, rows, predictors, 1), folds, fields, algorithm(seed));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void splineBasis(int seed) {
    Random random = new Random(seed * 104729L);
    int rows = 20 + random.nextInt(40);
    int predictors = 2 + random.nextInt(3);
    int degree = random.nextInt(5);
    String fields =
        String.format(
            "'maxComponents': 4, 'basis': {'type': 'SPLINE', 'size': %d, 'degree': %d, 'extrapolation': '%s'},"
                + " 'penalty': {'lambdas': [0, 30], 'order': %d, 'weights': %s}",
            degree + 4 + random.nextInt(6),
            degree,
            List.of("CLAMP", "LINEAR", "DECAY").get(seed / 3 % 3),
            1 + random.nextInt(3),
            weights(random, predictors));
    int folds = random.nextInt(4) == 0 ? rows : 3 + random.nextInt(12);
    Agreement.check(Sample.random(seed, rows, predictors, 1), folds, fields, algorithm(seed));
  }

  @ParameterizedTest
  @ValueSource(doubles = {2e-3, 1e-5, 1e-7})
  void illConditionedSpectraToFortyComponents(double noise) {
    Map<String, Long> fallbacks =
        Agreement.fallbacks(
            Agreement.checkWithFallbacks(
                Sample.spectra(1, 120, 70, noise),
                4,
                "'maxComponents': 40, 'penalty': {'type': 'DIFFERENCE', 'lambdas': [0, 100]}"));

    assertThat(fallbacks).containsEntry("direct", 0L).containsEntry("gram", 0L);
    assertThat(fallbacks.get("dual")).as("of ten fits").isBetween(1L, 10L);
  }

  @Test
  void leaveOneOutOnManyRowsIsRotatedAndKeepsItsDigits() {
    Sample spectra = Sample.spectra(2, 150, 24, 2e-3);
    String fields = "'maxComponents': 12, 'penalty': {'type': 'DIFFERENCE', 'lambdas': [0, 100]}";

    Agreement.check(spectra, 150, fields);
    assertThat(Routes.name(Sample.spectra(2, 2000, 300, 2e-3).plan(Agreement.folds(2000))))
        .isEqualTo("rotated");
  }

  /** The last component lies between two columns that a Gram matrix cannot tell apart. */
  @Test
  void whatSquaringLosesStartsOverOnTheDirectRoute() {
    Sample base = Sample.random(1, 40, 4, 1);
    Sample twins =
        base.withX((i, j) -> j == 3 ? base.x()[i][2] + 1e-6 * base.x()[i][3] : base.x()[i][j]);

    assertThat(Agreement.fallbacks(Agreement.checkWithFallbacks(twins, 4, "'scale': false")))
        .isEqualTo(
            Map.of("direct", 0L, "gram", 5L, "downdated", 5L, "rotated", 4L + 5L, "dual", 5L));
  }

  @Test
  void allComponentsGiveLeastSquaresWhateverThePenalty() {
    Sample sample = Sample.random(5, 60, 8, 1);
    FitSpec ordinary = sample.fit("'method': 'LEAST_SQUARES'").getProvenance().getSpec();
    double[][] expected =
        Dense.transpose(new PlainFit(ordinary, sample).refit(0).coefficients()[0]);

    String fields =
        "'maxComponents': 8, 'validation': {'scheme': 'NONE'}, 'penalty': {'type': 'DIFFERENCE', 'lambdas': [50]}";
    for (FitResult result : Agreement.everyRoute(sample, fields)) {
      Agreement.assertRelative(
          Agreement.label(result, fields),
          Doubles.arrays(result.getModel().getCoefficients()),
          expected);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "'penalty': {'type': 'DIFFERENCE'}, 'validation': {'repeats': 3}",
        "'scale': true, 'jackknife': true, 'validation': {'folds': 4}",
        "'basis': {'type': 'SPLINE', 'size': 5}, 'penalty': {'lambdas': [1, 10]}, 'maxComponents': 5"
      })
  void theThreadCountChangesNoBit(String fields) {
    for (FitPlan plan : Routes.all(Sample.spectra(4, 600, 60, 2e-3).plan(fields))) {
      assertThat(bytes(Sample.run(plan, 7)))
          .as(Routes.name(plan))
          .isEqualTo(bytes(Sample.run(plan, 1)));
    }
  }

  private static PlainFit.Algorithm algorithm(int seed) {
    return List.of(PlainFit.Algorithm.values()).get(seed % 3);
  }

  private static byte[] bytes(FitResult result) {
    result.setTimings(null);
    return Codec.results().encode(result);
  }

  private static String weights(Random random, int count) {
    return Arrays.toString(Dense.vector(count, j -> random.nextInt(4)));
  }

  private static String positiveSemidefinite(Random random, int size) {
    double[][] root = Dense.matrix(size, 3, (i, j) -> random.nextGaussian());
    return Arrays.deepToString(Dense.times(root, Dense.transpose(root)));
  }
}
