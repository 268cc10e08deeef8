package io.ppls.learner;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.ppls.PplsModel;
import io.ppls.avro.FitResult;
import io.ppls.data.Classes;
import io.ppls.data.Weights;
import io.ppls.model.Classifier;
import io.ppls.plain.Dense;
import io.ppls.plain.PlainLogistic;
import io.ppls.pool.Compute;
import io.ppls.records.CalibrationRecords;
import io.ppls.selection.ClassErrors;
import io.ppls.spec.Doubles;
import io.ppls.testing.ModelKinds;
import io.ppls.testing.Sample;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ClassifyingTest {
  private static final String FIXED =
      "'maxComponents': 3, 'validation': {'scheme': 'INTERLEAVED', 'folds': 4}";

  /** The regression on the indicators is held against its own plain implementation elsewhere. */
  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void probabilitiesComeFromTheHeldOutPredictionsOfTheIndicators(long seed) {
    int count = 2 + (int) seed % 3;
    Sample sample =
        Sample.random(seed, 48, 5, 1).inClasses(count).withWeights(i -> 1 + i * seed % 3);
    int[] classes = Arrays.stream(sample.y()).mapToInt(row -> (int) row[0]).toArray();
    Sample indicators =
        new Sample(
            sample.x(),
            Dense.matrix(48, count, (i, k) -> classes[i] == k ? 1 : 0),
            sample.weights(),
            sample.levels());
    FitResult regression = indicators.fit(FIXED);
    double[][] scores = Dense.transpose(Doubles.arrays(regression.getDiagnostics().getHeldOut()));

    FitResult result = sample.fit(FIXED + ", 'classify': true");

    assertClose(
        sample.predictions(result),
        PlainLogistic.probabilities(
            scores, classes, sample.copies(), indicators.predictions(regression)));
    double[][] heldOut = new double[48][];
    for (int fold = 0; fold < 4; fold++) {
      int own = fold;
      int[] others = Arrays.stream(sample.copies()).filter(row -> row % 4 != own).toArray();
      double[][] all = PlainLogistic.probabilities(scores, classes, others, scores);
      IntStream.range(0, 48).filter(row -> row % 4 == own).forEach(row -> heldOut[row] = all[row]);
    }
    assertClose(Dense.transpose(Doubles.arrays(result.getDiagnostics().getHeldOut())), heldOut);
    double[][] errors = Dense.matrix(48, count, (i, k) -> heldOut[i][k] - indicators.y()[i][k]);
    assertThat(result.getClasses().getBrier())
        .isCloseTo(
            Arrays.stream(sample.copies())
                .mapToDouble(i -> Dense.dot(errors[i], errors[i]))
                .average()
                .orElseThrow(),
            within(1e-7));
  }

  @Test
  void theFiguresAreThoseOfAHandCount() {
    double[][] probabilities = {{0.8, 0.2}, {0.4, 0.6}, {0.1, 0.9}, {0.5, 0.5}};
    ClassErrors errors =
        ClassErrors.of(
            List.of("a", "b", "new"),
            new int[] {0, 0, 1, 2},
            probabilities,
            Weights.given(new double[] {3, 1, 2, 2}));
    ClassErrors guessing =
        errors.ofGuessing(new Classes("c", List.of("a", "b"), new double[] {0.25, 0.75}));

    assertThat(errors.confusion()).isDeepEqualTo(new double[][] {{3, 1, 0}, {0, 2, 0}, {2, 0, 0}});
    assertThat(
            new double[] {
              errors.accuracy(),
              errors.balancedAccuracy(),
              errors.specificity(0),
              errors.specificity(1),
              errors.brier()
            })
        .containsExactly(
            new double[] {
              5 / 8.0, 1.75 / 3, 0.5, 5 / 6.0, (3 * 0.08 + 0.72 + 2 * 0.02 + 2 * 1.5) / 8
            },
            within(1e-12));
    assertThat(new double[] {guessing.accuracy(), guessing.balancedAccuracy(), guessing.brier()})
        .containsExactly(
            new double[] {0.25, 1 / 3.0, (4 * 1.125 + 2 * 0.125 + 2 * 1.625) / 8}, within(1e-12));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"'auto': true, 'linearOnly': true, 'validation': {'folds': 4}", "'scale': true"})
  void shuffledLabelsGetTheAccuracyOfChance(String fields) {
    List<FitResult> results =
        IntStream.range(0, 10)
            .mapToObj(
                seed ->
                    new Sample(
                        Sample.random(seed, 60, 40, 1).x(),
                        Sample.random(99 + seed, 60, 3, 1).inClasses(3).y()))
            .map(noise -> noise.fit(fields + ", 'classify': true"))
            .toList();

    // The standard error of 600 guesses is 0.02.
    assertThat(
            results.stream()
                .mapToDouble(result -> result.getClasses().getAccuracy())
                .average()
                .orElseThrow())
        .isCloseTo(1 / 3.0, within(0.06));
    assertThat(results)
        .filteredOn(
            result ->
                result.getWarnings().stream()
                    .anyMatch(warning -> warning.getCode().equals("MEAN_IS_BEST")))
        .hasSizeGreaterThan(7);
  }

  @Test
  void foldsThatHoldOutMuchOfAClassDoNotTeachTheScoresBackwards() {
    Sample noise =
        Sample.random(1, 200, 1, 1).withY((i, r) -> i % 10 < (i / 50 % 2 == 0 ? 1 : 9) ? 1 : 0);

    FitResult result =
        noise.fit("'classify': true, 'validation': {'scheme': 'CONTIGUOUS', 'folds': 4}");

    assertThat(result.getClasses().getAccuracy()).isLessThanOrEqualTo(0.5);
    assertThat(Dense.column(noise.predictions(result), 0))
        .containsOnly(new double[] {0.5}, within(1e-6));
  }

  @Test
  void aClassBetweenTheKnownOnesIsNovel() {
    Random random = new Random(1);
    Sample line =
        Sample.random(1, 300, 3, 1)
            .withY((i, r) -> i % 3)
            .withX((i, j) -> (j == 0 ? 8 * (i % 3) : 0) + random.nextGaussian());
    PplsModel model = new PplsModel(line.rows(i -> i < 150 && i % 3 != 1).fit("'classify': true"));

    List<PplsModel.Classification> rows =
        model.classify(new PplsModel.Samples(line.table().columns(), line.table().rows()));

    Map<Boolean, Long> flagged =
        IntStream.range(150, 300)
            .filter(i -> rows.get(i).novelty() > 1)
            .boxed()
            .collect(Collectors.partitioningBy(i -> i % 3 == 1, Collectors.counting()));
    assertThat(flagged.get(true)).as("of 50").isEqualTo(50);
    assertThat(flagged.get(false)).as("of 100").isLessThan(13);
    assertThat(model.classes()).containsExactly("0", "2");
    assertThat(rows.get(299).label()).isEqualTo("2");
  }

  @Test
  void theSecondOfTwoClassesMirrorsTheFirst() {
    Sample sample = Sample.spectra(1, 40, 30, 0.01).inClasses(2);
    Classifier model =
        (Classifier)
            CalibrationRecords.read(sample.fit(ModelKinds.AUTO + ", 'classify': true")).model();

    double[][] scores =
        model
            .scores()
            .predict(Dense.matrix(40, 30, (i, j) -> sample.x()[i][j]), Compute.onCallingThread());

    assertThat(Dense.vector(40, i -> scores[i][0] + scores[i][1]))
        .containsOnly(new double[] {1}, within(1e-8));
    assertThat(IntStream.range(0, 40).filter(i -> scores[i][(int) sample.y()[i][0]] > 0.5).count())
        .isGreaterThan(34);
  }

  @Test
  void aWeakBandThatTellsClassesApartIsFoundByScaling() {
    Random random = new Random(1);
    Sample spectra = Sample.spectra(1, 60, 240, 0.02).withY((i, r) -> i % 2);
    Sample weak =
        spectra.withX(
            (i, j) -> j < 228 ? spectra.x()[i][j] : 1e-5 * (i % 2 + 0.2 * random.nextGaussian()));

    FitResult result =
        weak.fit(
            "'classify': true, 'auto': true, 'outerFolds': 2, 'preprocessing': [], 'spectrum': ['x0:x239']");

    Map<Boolean, Double> leastRmse =
        result.getAssessment().getCandidates().stream()
            .collect(
                Collectors.toMap(
                    of -> of.getName().contains("scaled"), of -> of.getRmse().get(0), Math::min));
    assertThat(leastRmse.get(true)).isLessThan(0.8 * leastRmse.get(false));
    assertThat(result.getClasses().getAccuracy()).isGreaterThan(0.9);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void foldsHaveTheirShareOfEveryClassAndKeepGroupsWhole(int scans) {
    int[] sizes = {5, 10, 23};
    int[] classes =
        IntStream.range(0, 3)
            .flatMap(k -> IntStream.generate(() -> k).limit((long) sizes[k] * scans))
            .toArray();
    Sample sample =
        Sample.random(1, classes.length, 2, 1)
            .withCategory(i -> i / scans)
            .withY((i, r) -> classes[i]);
    String scheme = scans == 1 ? "" : ", 'scheme': 'GROUPED', 'column': 'c0'";

    for (int seed = 0; seed < 10; seed++) {
      int[] folds =
          sample
              .plan("'classify': true, 'validation': {'folds': 5, 'seed': " + seed + scheme + "}")
              .spec()
              .folds()
              .foldOfEachRow();
      int[][] counts = new int[3][5];
      for (int row = 0; row < classes.length; row++) {
        counts[classes[row]][folds[row]]++;
        assertThat(folds[row]).isEqualTo(folds[row - row % scans]);
      }
      assertThat(counts[0]).containsOnly(scans);
      assertThat(counts[1]).containsOnly(2 * scans);
      assertThat(counts[2]).containsOnly(4 * scans, 5 * scans);
    }
  }

  private static void assertClose(double[][] actual, double[][] expected) {
    for (int row = 0; row < expected.length; row++) {
      assertThat(actual[row]).containsExactly(expected[row], within(1e-7));
    }
  }
}
