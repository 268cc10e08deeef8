package io.ppls.auto;

import static org.assertj.core.api.Assertions.assertThat;

import io.ppls.avro.Candidate;
import io.ppls.avro.FitResult;
import io.ppls.plain.Dense;
import io.ppls.testing.Sample;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which ranges and widths the automatic fit goes on to try, after it has tried them all once. */
class PilotTest {
  private static final String AUTO =
      "'auto': true, 'outerFolds': 0, 'robust': false, 'validation': {'folds': 4}";
  private static final String PILOT = "snv, sg:11:2:1, ";
  private static final String FOLLOWER = "snv, ";
  private static final List<String> KERNELS =
      List.of(
          "Gaussian 0.03",
          "Gaussian 0.3",
          "Gaussian 1.5",
          "linear, 0 to 19",
          "linear, 20 to 39",
          "linear, 40 to 59",
          "linear, 60 to 79",
          "linear, 0 to 39",
          "linear, 20 to 59",
          "linear, 40 to 79");

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void aKernelIsSkippedIfItIsFarBehindForEveryResponse(long seed) {
    FitResult result = bands(seed).fit(AUTO);

    List<String> near =
        KERNELS.stream()
            .filter(
                kernel ->
                    IntStream.range(0, 2)
                        .anyMatch(
                            r ->
                                least(result, r, name -> isOf(name, PILOT + kernel))
                                    <= 1.15 * least(result, r, name -> name.startsWith(PILOT))))
            .toList();
    assertThat(near).isNotEmpty().doesNotContain("linear, 20 to 39");
    assertThat(KERNELS.stream().filter(kernel -> names(result).contains(FOLLOWER + kernel)))
        .containsExactlyElementsOf(near);
    assertThat(names(result)).contains("raw, linear", FOLLOWER + "linear", "lambda 100, linear");
    assertThat(result.getAssessment().getLeftOut())
        .contains(
            (138 - names(result).size())
                + " candidates were skipped, because their range or width was far behind after snv, sg:11:2:1.");
  }

  @Test
  void classesStillTryEveryKernelOnScaledWavelengths() {
    FitResult result =
        bands(1).inClasses(2).fit(AUTO.replace("'robust': false", "'classify': true"));

    assertThat(names(result))
        .doesNotContain(FOLLOWER + "Gaussian 0.3")
        .contains(FOLLOWER + "scaled, Gaussian 0.3");
  }

  /**
   * Each of two responses is the height of one band, in the first and in the last quarter. Many
   * more bands lie between.
   */
  private static Sample bands(long seed) {
    Random random = new Random(seed);
    double[] centres = {10, 70, 24, 27, 30, 33, 36, 39, 42, 45, 48, 51, 54, 57};
    double[][] heights = Dense.matrix(40, centres.length, (i, band) -> random.nextGaussian());
    double[][] shapes =
        Dense.matrix(
            centres.length, 80, (band, j) -> Math.exp(-Math.pow((j - centres[band]) / 3, 2)));
    double[][] x = Dense.times(heights, shapes);
    return new Sample(
        Dense.matrix(40, 80, (i, j) -> 2 * j + x[i][j] + 0.05 * random.nextGaussian()),
        Dense.matrix(40, 2, (i, r) -> heights[i][r] + 0.05 * random.nextGaussian()));
  }

  private static boolean isOf(String name, String kernel) {
    return name.equals(kernel) || name.equals(kernel + ", ridge");
  }

  private static double least(FitResult result, int response, Predicate<String> named) {
    return result.getAssessment().getCandidates().stream()
        .filter(candidate -> named.test(candidate.getName()))
        .mapToDouble(candidate -> candidate.getRmse().get(response))
        .min()
        .orElseThrow();
  }

  private static List<String> names(FitResult result) {
    return result.getAssessment().getCandidates().stream().map(Candidate::getName).toList();
  }
}
