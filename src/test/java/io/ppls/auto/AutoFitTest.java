package io.ppls.auto;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.ppls.avro.FitResult;
import io.ppls.avro.Model;
import io.ppls.avro.Warning;
import io.ppls.data.Dataset;
import io.ppls.data.Folds;
import io.ppls.data.Stretch;
import io.ppls.error.JobException;
import io.ppls.job.FitPlan;
import io.ppls.learner.Choice;
import io.ppls.learner.Learner;
import io.ppls.plain.Dense;
import io.ppls.pool.Compute;
import io.ppls.pool.ComputePool;
import io.ppls.spec.Doubles;
import io.ppls.spec.Limits;
import io.ppls.table.Table;
import io.ppls.testing.Models;
import io.ppls.testing.Sample;
import io.ppls.wire.Codec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.assertj.core.api.InstanceOfAssertFactories;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the automatic fit promises, whatever its numbers. */
class AutoFitTest {
  private static final String AUTO =
      "'auto': true, 'outerFolds': 3, 'validation': {'scheme': 'INTERLEAVED', 'folds': 3}";

  private final Sample spectra = Sample.spectra(1, 30, 200, 1e-3);

  @Test
  void anOuterFoldsResponsesChangeNoneOfItsPredictions() {
    Sample changed = spectra.withY((i, r) -> i % 3 == 0 ? 50 * Math.sin(i) : spectra.y()[i][r]);
    List<Double> before = spectra.fit(AUTO).getDiagnostics().getHeldOut().get(0);
    List<Double> after = changed.fit(AUTO).getDiagnostics().getHeldOut().get(0);

    for (int row = 0; row < 30; row++) {
      assertThat(after.get(row).equals(before.get(row))).as("row %d", row).isEqualTo(row % 3 == 0);
    }
  }

  @Test
  void noiseIsNotPredicted() {
    Random random = new Random(2);
    DoubleStream q2 =
        IntStream.range(0, 8)
            .mapToObj(seed -> Sample.additive(seed, 30, 4).withY((i, r) -> random.nextGaussian()))
            .mapToDouble(noise -> noise.fit(AUTO).getSelected().getQ2().get(0));

    assertThat(q2.average().orElseThrow()).isNegative();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theThreadCountChangesNoBit(boolean spectral) {
    Sample sample = spectral ? spectra : Sample.additive(4, 90, 3);
    FitResult one = Sample.run(sample.plan(AUTO), 1);
    FitResult five = Sample.run(sample.plan(AUTO), 5);

    assertThat(five.getModel()).isEqualTo(one.getModel());
    assertThat(five.getAssessment()).isEqualTo(one.getAssessment());
    assertThat(five.getSelected()).isEqualTo(one.getSelected());
  }

  @Test
  void curvesBeatPlainPlsOnTheSameOuterFolds() {
    FitResult result = Sample.additive(3, 150, 3).fit(AUTO);

    assertThat(result.getSelected().getRmse().get(0))
        .isLessThan(0.7 * result.getAssessment().getPlainRmse().get(0));
  }

  @Test
  void aPredictorNamedBesideTheSpectrumIsUsed() {
    Sample both =
        spectra
            .withX(201, (i, j) -> j < 200 ? spectra.x()[i][j] : 300 + 20 * Math.sin(7.0 * i))
            .withY((i, r) -> spectra.y()[i][r] + 5 * Math.sin(7.0 * i));
    List<String> names =
        both.table().columns().stream().map(name -> name.equals("x200") ? "kelvin" : name).toList();
    Table table = new Table(names, both.table().rows());
    Function<String, FitResult> fit =
        fields -> Sample.run(FitPlan.of(both.spec(AUTO + fields), table, Limits.DEFAULT), 2);

    FitResult aside = fit.apply("");
    FitResult named = fit.apply(", 'predictors': ['x*', 'kelvin']");

    assertThat(aside.getWarnings()).extracting(Warning::getCode).contains("OFF_AXIS_COLUMNS");
    // The shift of 5 sin(7 i) alone has a mean square of 12.5.
    assertThat(
            aside.getValidation().getMse().get(0).get(0).get(0)
                - named.getValidation().getMse().get(0).get(0).get(0))
        .isGreaterThan(10);
  }

  @Test
  void progressRisesInSmallStepsToTheEnd() {
    List<Double> shares = new ArrayList<>(List.of(0.0));

    spectra.plan(AUTO).run("job", List.of(), Compute.onCallingThread(), shares::add);

    assertThat(IntStream.range(1, shares.size()))
        .allMatch(i -> shares.get(i) - shares.get(i - 1) < 0.05);
    assertThat(shares).isSorted().last(InstanceOfAssertFactories.DOUBLE).isCloseTo(1, within(1e-9));
  }

  @Test
  void aStoppedJobGoesNoFurtherThanTheWorkInHand() {
    AtomicReference<Double> reached = new AtomicReference<>(0.0);
    Runnable stopCheck =
        () -> {
          if (reached.get() > 0.3) {
            throw new CancellationException();
          }
        };

    try (ComputePool pool = new ComputePool(2)) {
      assertThatThrownBy(
              () ->
                  pool.run(
                      stopCheck,
                      compute -> spectra.plan(AUTO).run("job", List.of(), compute, reached::set)))
          .isInstanceOf(CancellationException.class);
    }
    assertThat(reached.get()).isBetween(0.3, 0.4);
  }

  @Test
  void linearMembersBecomeOneVector() {
    Model model =
        spectra.fit(AUTO + ", 'linearOnly': true, 'preprocessing': [{'type': 'SNV'}]").getModel();

    assertThat(model.getMembers()).isNull();
    assertThat(model.getTrainingRows()).isNullOrEmpty();
    assertThat(model.getCoefficients().get(0)).hasSize(200);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theStoredModelPredictsWithWeightsCategoriesGapsAndTwoResponses(boolean spectral) {
    Sample base = spectral ? spectra : Sample.additive(4, 40, 3);
    Sample sample =
        new Sample(
                base.withX((i, j) -> i == 4 && j == 1 ? Double.NaN : base.x()[i][j]).x(),
                Dense.matrix(base.x().length, 2, (i, r) -> Math.pow(base.y()[i][0], r + 1)))
            .withWeights(i -> 1 + i % 3)
            .withCategory(i -> i / 3 % 2);

    FitResult result = sample.fit(AUTO + ", 'missing': 'MEAN'");

    assertPredictsAsFitted(sample, result);
    assertThat(result.getSelected().getRmse()).hasSize(2);
  }

  @Test
  void manyRowsAreScreened() {
    Sample sample = Sample.additive(5, 2100, 2);
    Sample product = sample.withY((i, r) -> Math.sin(sample.x()[i][0] * sample.x()[i][1] / 2));

    FitResult result =
        product.fit(
            "'auto': true, 'outerFolds': 0, 'basis': {'type': 'GAUSSIAN_KERNEL'}, 'validation': {'folds': 2}");

    assertThat(result.getAssessment().getLeftOut()).anyMatch(note -> note.contains("screened"));
    assertThat(result.getWarnings()).extracting(Warning::getCode).contains("NOT_ASSESSED");
    assertThat(Codec.results().encodeAsContainer(result).length).isLessThan(1_000_000);
    assertPredictsAsFitted(product, result);
    double[] errors =
        Dense.plus(Dense.column(product.predictions(result), 0), -1, Dense.column(product.y(), 0));
    assertThat(Dense.deviation(errors))
        .isLessThan(0.1 * Dense.deviation(Dense.column(product.y(), 0)));
  }

  @ParameterizedTest
  @CsvSource({"1000, 0", "1001, 500", "2400, 600"})
  void spectraAreScreenedOnAQuarterOfTheirRows(int rows, int screened) {
    Dataset data = Sample.spectra(1, rows, 80, 1e-2).plan("").spec().data();

    assertThat(KernelSize.of(blendOfSpectra(data), data).screened().orElse(0)).isEqualTo(screened);
  }

  @Test
  void aNarrowedBlendTriesTheKernelsThatHadWeight() {
    Dataset data = spectra.plan("").spec().data();
    Folds folds = Folds.random(data.rowCount(), 4, 1, 1);
    Function<Learner, Choice> choice =
        learner -> learner.plan(data, folds).run(Compute.onCallingThread(), share -> {}).choice();
    Blend whole = blendOfSpectra(data);
    Choice first = choice.apply(whole);

    Choice second = choice.apply(whole.narrowedTo(first));

    assertThat(second.candidates())
        .extracting(Choice.Candidate::name)
        .containsExactlyInAnyOrderElementsOf(
            first.candidates().stream()
                .filter(candidate -> candidate.weights()[0] > 0)
                .map(candidate -> candidate.name().replace(", ridge", ""))
                .distinct()
                .flatMap(kernel -> Stream.of(kernel, kernel + ", ridge"))
                .toList());
  }

  private static Blend blendOfSpectra(Dataset data) {
    int count = data.predictors().count();
    CandidateGrid grid =
        new CandidateGrid(
            List.of(new Stretch(0, count)),
            data.predictors().names(),
            Optional.empty(),
            EnumSet.allOf(CandidateGrid.Kind.class));
    return new Blend(grid.families(count), grid.pilot(count), false, List.of(), List.of());
  }

  @Test
  void groupsStayWholeInTheOuterFolds() {
    Random random = new Random(6);
    double[][] scans = Dense.matrix(15, 7, (i, j) -> random.nextGaussian());
    Sample repeated =
        new Sample(
            Dense.matrix(
                45,
                7,
                (i, j) ->
                    j == 6 ? Math.floorDiv(i, 3) : scans[i / 3][j] + 0.01 * random.nextGaussian()),
            Dense.matrix(45, 1, (i, r) -> scans[i / 3][6]));

    FitResult split = repeated.fit(AUTO + ", 'exclude': ['x6']");
    FitResult whole =
        repeated.fit(
            "'auto': true, 'validation': {'scheme': 'GROUPED', 'column': 'x6', 'folds': 3}");

    assertThat(split.getSelected().getQ2().get(0)).isGreaterThan(0.9);
    assertThat(whole.getSelected().getQ2().get(0)).isLessThan(0.3);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          'linearOnly': true                                             | auto
          'auto': true, 'outerFolds': 1                                  | outerFolds is 1
          'auto': true, 'jackknife': true                                | jackknife
          'auto': true, 'validation': {'scheme': 'NONE'}                 | scheme NONE
          'auto': true, 'candidates': []                                 | candidates has 0
          'auto': true, 'candidates': [{'name': 'a'}, {'name': 'a'}]     | named 'a'
          'auto': true, 'linearOnly': true, 'basis': {'type': 'SPLINE'}  | leaves no candidate
          """)
  void aContradictionIsRefused(String fields, String message) {
    assertThatThrownBy(() -> spectra.plan(fields))
        .isInstanceOf(JobException.class)
        .hasMessageContaining(message);
  }

  private static void assertPredictsAsFitted(Sample sample, FitResult result) {
    double[][] predicted = sample.predictions(result);
    List<Integer> rows = result.getDiagnostics().getRows();
    for (int r = 0; r < sample.y()[0].length; r++) {
      int response = r;
      assertThat(Dense.vector(rows.size(), i -> predicted[rows.get(i) - 1][response]))
          .containsExactly(Doubles.array(result.getDiagnostics().getFitted().get(r)), within(1e-7));
    }
  }

  @Test
  void aKernelOnManyRowsDoesNotCancelHugeTerms() {
    Random random = new Random(2);
    double[][] x = Dense.matrix(2100, 3, (i, j) -> random.nextDouble());
    Sample sample =
        new Sample(
            x,
            Dense.matrix(
                2100,
                1,
                (i, r) -> Math.sin(6 * x[i][0] * x[i][1]) + x[i][2] + 0.1 * random.nextGaussian()));
    FitResult result =
        sample.fit(
            "'auto': true, 'outerFolds': 0, 'basis': {'type': 'GAUSSIAN_KERNEL'}, 'validation': {'folds': 2}");
    assertThat(Models.predictor(result).calibration().model().regressions())
        .allSatisfy(
            member ->
                assertThat(Arrays.stream(member.linear().coefficients()[0]).map(Math::abs).sum())
                    .isLessThan(1e8));
  }
}
