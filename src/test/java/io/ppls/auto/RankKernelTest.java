package io.ppls.auto;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.ppls.avro.FitResult;
import io.ppls.avro.NamedArrays;
import io.ppls.avro.Warning;
import io.ppls.data.Dataset;
import io.ppls.data.Folds;
import io.ppls.data.RowSample;
import io.ppls.data.Weights;
import io.ppls.design.Basis;
import io.ppls.engine.FitSettings;
import io.ppls.error.JobException;
import io.ppls.format.Format;
import io.ppls.job.FitPlan;
import io.ppls.job.JobRunner;
import io.ppls.kernel.KernelFunction;
import io.ppls.kernel.Ranks;
import io.ppls.linalg.BandMatrix;
import io.ppls.penalty.Penalty;
import io.ppls.plain.Dense;
import io.ppls.plain.PlainBlend;
import io.ppls.plain.PlainRanks;
import io.ppls.pool.Compute;
import io.ppls.pool.ComputePool;
import io.ppls.pool.Supervisor;
import io.ppls.records.CalibrationRecords;
import io.ppls.selection.Search;
import io.ppls.source.UriSource;
import io.ppls.spec.Limits;
import io.ppls.testing.Sample;
import io.ppls.wire.Codec;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The kernel on ranks, and kernels on more rows than they can keep. */
class RankKernelTest {
  private static final String AUTO =
      "'auto': true, 'robust': false, 'outerFolds': 0, 'validation': {'scheme': 'INTERLEAVED', 'folds': 4}";
  private static final int KNOWN = 24;
  private static final List<Double> WIDTHS = List.of(0.5, 2.0, 6.0);

  /** Ties in one column, a long tail in another, and a response with steps. */
  private static Sample awkward(long seed, int rows) {
    Random random = new Random(seed);
    double[][] x =
        Dense.matrix(
            rows,
            3,
            (i, j) -> j == 0 ? random.nextInt(4) : Math.exp(3 * j * random.nextGaussian()));
    return new Sample(
        x,
        Dense.matrix(
            rows,
            1,
            (i, r) ->
                x[i][0] * Math.signum(x[i][1] - 1)
                    + Math.log(x[i][2]) / 3
                    + 0.1 * random.nextGaussian()));
  }

  @ParameterizedTest
  @CsvSource({"1, 1", "2, 1", "3, 3"})
  void itsCandidatesAgreeWithPlainOnesOnNewValuesToo(long seed, int levels) {
    Sample sample = awkward(seed, 60);
    Sample all = levels > 1 ? sample.withCategory(i -> i % levels) : sample;
    Sample first = sample.rows(i -> i < KNOWN);
    Sample known = levels > 1 ? first.withCategory(i -> i % levels) : first;
    PlainBlend blend = new PlainBlend(known.x(), Dense.column(known.y(), 0), 4, List.of());
    int[] codes = IntStream.range(0, 60).map(i -> i % levels).toArray();
    List<PlainBlend.Tuned> plain =
        WIDTHS.stream()
            .flatMap(
                width ->
                    blend.onKernel(PlainRanks.kernel(all.x(), codes, KNOWN, width), 60).stream())
            .toList();
    Dataset data = data(known);

    List<FittedCandidate> found = validate(data, RowSample.all(data));

    assertThat(found).hasSameSizeAs(plain);
    for (int c = 0; c < plain.size(); c++) {
      assertThat(found.get(c).residuals()).containsExactly(plain.get(c).residuals(), within(1e-7));
      assertThat(Arrays.copyOfRange(predictions(found.get(c), data(all)), KNOWN, 60))
          .containsExactly(plain.get(c).predictions(), within(1e-7));
    }
  }

  @Test
  void aRowOutsideTheSampleIsPredictedByItsOwnFoldsModel() {
    Sample all = awkward(4, 40);
    double[] y = Dense.column(all.y(), 0);
    double[][] whole = PlainRanks.kernel(all.x(), new int[40], 40, WIDTHS.get(0));
    List<PlainBlend.Tuned> plain =
        new PlainBlend(all.x(), Arrays.copyOf(y, KNOWN), 4, List.of())
            .onKernel(Dense.matrix(40, KNOWN, (i, j) -> whole[i][j]), 60);
    RowSample first =
        new RowSample(IntStream.range(0, KNOWN).toArray(), Weights.equal(KNOWN), false);

    List<FittedCandidate> found = validate(data(all), first);

    for (int c = 0; c < 2; c++) {
      PlainBlend.Tuned expected = plain.get(c);
      assertThat(found.get(c).residuals())
          .containsExactly(
              Dense.vector(
                  40,
                  i -> i < KNOWN ? expected.residuals()[i] : y[i] - expected.byFold()[i - KNOWN]),
              within(1e-7));
    }
    assertThat(found.get(2).name()).isEqualTo("ranks, Laplacian 0.5, landmarks");
  }

  @Test
  void landmarksAmongMorePointsKeepTheirOwnCoefficients() {
    Sample all = awkward(5, 1500);
    Dataset data = data(all);
    Folds folds = Folds.interleaved(1500, 2);
    KernelFamily family =
        new KernelFamily(
            Representation.ofRanks(List.of()), List.of(new KernelVariant.Laplacian(2)), 5);

    FittedCandidate onLandmarks =
        family
            .validate(data, folds, RowSample.draw(data, folds, 1100), Compute.onCallingThread())
            .get(2);

    assertThat(
            Dense.deviation(
                Dense.plus(predictions(onLandmarks, data), -1, Dense.column(all.y(), 0))))
        .isLessThan(Dense.deviation(onLandmarks.residuals()));
  }

  @Test
  void aGaussianKernelIsTheSameWhetherItsRowsAreAllOrASample() {
    Dataset data = data(Sample.random(6, KNOWN, 3, 1).withWeights(i -> 1 + i % 3));
    KernelFamily family =
        new KernelFamily(
            new Representation(List.of(), List.of(), List.of(), Basis.linear(), 0),
            List.of(new KernelVariant.Gaussian(2)),
            60);
    Compute compute = Compute.onCallingThread();
    Folds folds = Folds.interleaved(KNOWN, 4);
    RowSample all = RowSample.all(data);

    List<FittedCandidate> apart =
        new RowKernels(
                family, family.representation().learn(data, compute), data, folds, all, compute)
            .validate(family.variants());

    assertThat(apart.get(1).residuals())
        .containsExactly(
            family.validate(data, folds, all, compute).get(1).residuals(), within(1e-8));
  }

  @Test
  void aWeightCountsAsCopiesAndManyValuesKeepOnlyPercentiles() {
    Sample sample = awkward(7, 600).withWeights(i -> 1 + i % 4);
    Dataset data = data(sample);
    Ranks ranks = Ranks.learn(data.predictors(), 600, data.weights());

    for (int j = 0; j < 3; j++) {
      double[] column = Dense.column(sample.x(), j);
      double[] copies = Dense.elements(column, sample.copies());
      assertThat(ranks.values()[j]).hasSize(j == 0 ? 4 : 101);
      for (int k = 0; k < ranks.values()[j].length; k++) {
        assertThat(ranks.ranks()[j][k])
            .isCloseTo(PlainRanks.counted(copies, ranks.values()[j][k]), within(1e-12));
      }
      double mean =
          Arrays.stream(copies)
              .map(a -> Arrays.stream(copies).map(b -> Math.abs(a - b)).average().orElseThrow())
              .average()
              .orElseThrow();
      assertThat(Ranks.meanDifference(column, data.weights()) / mean).isCloseTo(1, within(1e-9));
    }
  }

  @Test
  void aRoughSearchAmongLandmarksNeverStartsOverAndLosesLittle() {
    Sample smooth = Sample.additive(11, 1500, 2);
    Compute compute = Compute.onCallingThread();
    double[][] landmarks = Arrays.copyOf(smooth.x(), 100);
    KernelFunction kernel = new KernelVariant.Gaussian(0.5).on(landmarks, Weights.equal(100));
    Dataset data = data(new Sample(kernel.between(smooth.x(), landmarks, compute), smooth.y()));
    Penalty own = new Penalty.Fixed(BandMatrix.lowerTriangleOf(kernel.among(landmarks, compute)));
    Folds folds = Folds.interleaved(1500, 5);

    Search precise =
        SearchFamily.search(FitSettings.pls(false, own, 1e4, 60), data, folds, compute);
    Search rough = SearchFamily.search(FitSettings.roughPls(own, 1e4, 60), data, folds, compute);

    assertThat(precise.fallbacks()).isPositive();
    assertThat(rough.fallbacks()).isZero();
    assertThat(Dense.deviation(SearchFamily.residuals(rough)))
        .isLessThan(1.05 * Dense.deviation(SearchFamily.residuals(precise)));
  }

  @Test
  void ranksThatDoNotAscendAreRefused() {
    FitResult result = awkward(8, 80).fit(AUTO);
    for (NamedArrays stage : result.getModel().getStages()) {
      if (stage.getName().equals("rank")) {
        List<List<Double>> values = stage.getNumbers().get("values");
        stage
            .getNumbers()
            .put("values", values.stream().map(own -> own.stream().map(x -> -x).toList()).toList());
      }
    }

    assertThatThrownBy(() -> CalibrationRecords.read(result))
        .isInstanceOf(JobException.class)
        .hasMessageContaining("damaged");
  }

  @Test
  void aMissingValueHasNoRank() {
    double[] row = {Double.NaN};

    new Ranks(new double[][] {{1, 2}}, new double[][] {{0.25, 0.75}}).apply(row);

    assertThat(row[0]).isNaN();
  }

  @Test
  void aJobInFormat2GetsAModelThatItCanHoldAndIsToldWhatItMisses() {
    Sample sample = awkward(8, 80);

    FitResult current = sample.fit(AUTO);
    FitResult older = inFormat2(sample, AUTO);

    assertThat(current.getModel().getStages())
        .extracting(NamedArrays::getName)
        .contains("rank", "laplacian");
    assertThat(current.getWarnings()).noneMatch(RankKernelTest::namesFormat3);
    assertThat(Codec.results().encode(older, Format.TWO)).isNotEmpty();
    assertThat(older.getWarnings()).anyMatch(RankKernelTest::namesFormat3);
    assertThat(inFormat2(sample, AUTO + ", 'linearOnly': true").getWarnings())
        .noneMatch(RankKernelTest::namesFormat3);
    assertThat(inFormat2(sample.withY((i, r) -> sample.x()[i][1]), AUTO).getWarnings())
        .noneMatch(RankKernelTest::namesFormat3);
  }

  @ParameterizedTest
  @ValueSource(strings = {"'linearOnly': true", "'basis': {'type': 'GAUSSIAN_KERNEL'}"})
  void aNarrowedSearchHasNoRanks(String field) {
    assertThat(awkward(9, 30).fit(AUTO + ", " + field).getAssessment().getCandidates())
        .noneMatch(candidate -> candidate.getName().contains("ranks"));
  }

  @Test
  void justAboveTheScreeningLimitKernelsKeepAllRowsOnAnyNumberOfThreads() {
    FitPlan plan =
        awkward(10, 2100)
            .plan(
                "'auto': true, 'robust': false, 'outerFolds': 0, 'basis': {'type': 'GAUSSIAN_KERNEL'}, 'validation': {'folds': 3}");

    FitResult result = Sample.run(plan, 3);

    assertThat(CalibrationRecords.read(result).model().regressions())
        .allMatch(member -> member.features().kernel().orElseThrow().points().length == 2100);
    assertThat(result.getAssessment().getCandidates())
        .anyMatch(candidate -> candidate.getName().endsWith("ridge"));
    assertThat(Sample.run(plan, 1).getModel()).isEqualTo(result.getModel());
  }

  @ParameterizedTest
  @CsvSource({
    "8000, 9, 1, 8000",
    "9000, 9, 1, 8192",
    "9000, 9, 10, 2500",
    "3000, 600, 1, 2500",
    "3000, 1000, 1, 1500",
    "100000, 2, 1, 4000"
  })
  void aKernelKeepsFewerRowsWhereTheModelOrItsCostWouldGrow(
      int rows, int predictors, int responses, int points) {
    Dataset data = data(new Sample(new double[rows][predictors], new double[rows][responses]));
    CandidateGrid grid =
        new CandidateGrid(
            List.of(), List.of(), Optional.empty(), Set.of(CandidateGrid.Kind.values()));

    assertThat(KernelSize.of(new Blend(grid.families(predictors), false, List.of()), data).points())
        .isEqualTo(points);
  }

  private static boolean namesFormat3(Warning warning) {
    return warning.getMessage().contains("jobs.format=3");
  }

  private static FitResult inFormat2(Sample sample, String fields) {
    try (ComputePool pool = new ComputePool(1)) {
      return new JobRunner(pool, Limits.DEFAULT, UriSource.NOWHERE)
          .answeringIn(Format.TWO)
          .run(sample.job("job", fields), Supervisor.withWholeHeap());
    }
  }

  private static Dataset data(Sample sample) {
    return sample.plan("'maxComponents': 1").spec().data();
  }

  private static List<FittedCandidate> validate(Dataset data, RowSample points) {
    return new CandidateGrid(
            List.of(), List.of(), Optional.empty(), Set.of(CandidateGrid.Kind.RANKS))
        .families(data.predictors().count())
        .get(0)
        .validate(data, Folds.interleaved(data.rowCount(), 4), points, Compute.onCallingThread());
  }

  private static double[] predictions(FittedCandidate candidate, Dataset data) {
    Compute compute = Compute.onCallingThread();
    return Dense.column(
        candidate.member().apply(compute).regression().model().predict(data, compute), 0);
  }
}
