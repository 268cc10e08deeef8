package io.ppls.selection;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.ppls.Ppls;
import io.ppls.avro.FitResult;
import io.ppls.avro.Selected;
import io.ppls.data.Fold;
import io.ppls.data.Folds;
import io.ppls.data.Replicates;
import io.ppls.data.Weights;
import io.ppls.format.Format;
import io.ppls.plain.Dense;
import io.ppls.records.ResultReader;
import io.ppls.result.Result;
import io.ppls.result.SummaryTables;
import io.ppls.testing.Sample;
import io.ppls.wire.Codec;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The confidence intervals of errors, and the repeats that steady them. */
class RmseIntervalTest {
  @Test
  void lightTailsGetTheTextbookInterval() {
    RmseInterval interval = of(Dense.vector(10, i -> i % 2 == 0 ? 2 : -2));

    // The quantiles of chi-squared with 10 degrees of freedom are 3.247 and 20.483.
    assertThat(interval.lower()).isCloseTo(2 * Math.sqrt(10 / 20.483), within(1e-3));
    assertThat(interval.upper()).isCloseTo(2 * Math.sqrt(10 / 3.247), within(1e-3));
  }

  @Test
  void oneWildErrorLeavesTwoDegreesOfFreedom() {
    RmseInterval interval = of(Dense.vector(100, i -> i == 0 ? 10 : 0));

    assertThat(interval.lower()).isCloseTo(Math.sqrt(-1 / Math.log(0.025)), within(1e-6));
    assertThat(interval.upper()).isCloseTo(Math.sqrt(-1 / Math.log(0.975)), within(1e-6));
  }

  @Test
  void oneErrorHasNoIntervalAndAnExactFitHasOneOfNoWidth() {
    assertThat(RmseInterval.of(new double[] {1}, new Replicates(1, new int[0], Weights.equal(1))))
        .isEmpty();
    assertThat(of(new double[5])).isEqualTo(new RmseInterval(0, 0));
  }

  @ParameterizedTest
  @CsvSource({"12, 1, 1", "60, 1, 1", "12, 5, 1", "30, 1, 9", "30, 4, 9"})
  void theIntervalAndTheTestOfBiasKeepTheirLevels(int groups, int scans, int heaviest) {
    Random random = new Random(1);
    int rows = groups * scans;
    Replicates replicates =
        new Replicates(
            rows,
            IntStream.range(0, rows).map(i -> i / scans).toArray(),
            Weights.given(Dense.vector(rows, i -> i / scans % 3 == 0 ? heaviest : 1)));
    double truth = Math.hypot(1, 0.3);
    int covered = 0;
    int significant = 0;
    for (int run = 0; run < 2000; run++) {
      double[] shared = Dense.vector(groups, g -> random.nextGaussian());
      double[] errors = Dense.vector(rows, i -> shared[i / scans] + 0.3 * random.nextGaussian());
      RmseInterval interval = RmseInterval.of(errors, replicates).orElseThrow();
      covered += interval.lower() < truth && truth < interval.upper() ? 1 : 0;
      significant += replicates.pOfZeroMean(errors) < 0.05 ? 1 : 0;
    }

    assertThat(covered / 2000.0).isBetween(0.935, 0.98);
    assertThat(significant / 2000.0).isBetween(0.035, 0.065);
  }

  @Test
  void aSampleOfTheRowsGivesTheIntervalOfAll() {
    Sample sample = Sample.random(1, 10_000, 2, 1);
    Random random = new Random(2);
    Selected selected =
        sample.withY((i, r) -> sample.x()[i][0] + random.nextGaussian()).fit("").getSelected();

    assertThat(selected.getRmseUpper().get(0) / selected.getRmse().get(0) - 1)
        .isCloseTo(1.96 / Math.sqrt(10_000), within(0.002));
  }

  @ParameterizedTest
  @CsvSource({"GROUPED", "COLUMN"})
  void scansOfASampleDoNotNarrowTheIntervalOfAFit(String scheme) {
    Sample once = Sample.random(1, 20, 3, 1);
    Selected single = scanned(once, 1, scheme);
    Selected scans = scanned(once, 4, scheme);

    assertThat(scans.getEffectiveN()).isEqualTo(20);
    assertThat(scans.getRmseUpper().get(0)).isCloseTo(single.getRmseUpper().get(0), within(1e-9));
  }

  private static Selected scanned(Sample once, int scans, String scheme) {
    int rows = once.x().length * scans;
    return new Sample(
            Dense.matrix(
                rows, 4, (i, j) -> j < 3 ? once.x()[i / scans][j] : Math.floorDiv(i, scans)),
            Dense.matrix(rows, 1, (i, r) -> once.y()[i / scans][r]))
        .fit("'validation': {'scheme': '" + scheme + "', 'column': 'x3'}")
        .getSelected();
  }

  @Test
  void olderFormatsGetTheIntervalsFromTheirRows() {
    Sample sample = Sample.random(1, 60, 4, 2).withCategory(i -> i % 3);
    FitResult tested = sample.fit("'testRows': {'column': 'c0', 'value': '1'}");
    FitResult plain = Sample.random(1, 60, 4, 2).fit("");
    FitResult weighted = sample.withWeights(i -> 1 + i % 4).fit("");

    assertThat(tables(tested, Format.TWO).test()).isEqualTo(tables(tested, Format.CURRENT).test());
    assertThat(tables(plain, Format.ONE).errors())
        .isEqualTo(tables(plain, Format.CURRENT).errors());
    assertThat(tables(weighted, Format.TWO).errors())
        .isEqualTo(tables(weighted, Format.CURRENT).errors());
    assertThat(tables(weighted, Format.TWO).errors().get(0))
        .contains("RMSECV (optimistic)", "95% confidence");
    assertThat(
            tables(sample.fit("'validation': {'scheme': 'GROUPED', 'column': 'c0'}"), Format.TWO)
                .errors()
                .get(0))
        .as("the groups are not stored")
        .doesNotContain("95% confidence");
  }

  @Test
  void onFewRowsTheErrorsOfSeveralDrawsAreAveragedAndTheirPredictionsAreNot() {
    Sample sample = Sample.random(3, 12, 3, 1);
    String auto = "'auto': true, 'robust': false, 'candidates': [{'scale': true}]";
    FitResult result = sample.fit(auto);
    Folds folds = Folds.random(12, 5, 8, 1);
    double squares = 0;
    for (int repeat = 0; repeat < 8; repeat++) {
      for (Fold fold : folds.repeat(repeat)) {
        FitResult without = sample.rows(i -> !fold.holdsOut(i)).fit(auto + ", 'outerFolds': 0");
        double[][] predicted =
            Ppls.predict(without, sample.table().columns(), sample.table().rows());
        for (int row : fold.heldOut()) {
          squares += Math.pow(predicted[row][0] - sample.y()[row][0], 2);
          if (repeat == 0) {
            assertThat(result.getDiagnostics().getHeldOut().get(0).get(row))
                .isCloseTo(predicted[row][0], within(1e-9));
          }
        }
      }
    }

    assertThat(result.getAssessment().getOuterRepeats()).isEqualTo(8);
    assertThat(result.getSelected().getRmse().get(0))
        .isCloseTo(Math.sqrt(squares / 96), within(1e-9));
    assertThat(tables(result, Format.CURRENT).errors().get(0)).contains("RMSECV (nested)");
    assertThat(Sample.random(3, 51, 3, 1).fit(auto).getAssessment().getOuterRepeats()).isNull();
  }

  private static SummaryTables tables(FitResult result, Format format) {
    Result read = ResultReader.read(Codec.results().decode(Codec.results().encode(result, format)));
    return new SummaryTables(read);
  }

  private static RmseInterval of(double[] errors) {
    return RmseInterval.of(
            errors, new Replicates(errors.length, new int[0], Weights.equal(errors.length)))
        .orElseThrow();
  }
}
