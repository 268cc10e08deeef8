package io.ppls.diagnostics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.ppls.avro.FitResult;
import io.ppls.avro.Suspect;
import io.ppls.job.FitPlan;
import io.ppls.plain.Dense;
import io.ppls.plain.PlainLimits;
import io.ppls.prediction.Predictor;
import io.ppls.prediction.RowCheck;
import io.ppls.records.ResultReader;
import io.ppls.result.CsvExport;
import io.ppls.spec.Doubles;
import io.ppls.spec.Limits;
import io.ppls.table.Table;
import io.ppls.testing.Models;
import io.ppls.testing.Sample;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Failed training scans are named, and do not blind a model to strange new rows. */
class FailedScansTest {
  private static final List<String> COLUMNS =
      Stream.concat(IntStream.range(0, 80).mapToObj(j -> "nm" + (1000 + 2 * j)), Stream.of("y0"))
          .toList();
  private static final Sample ALL = Sample.spectra(1, 245, 80, 0.002);
  private static final Sample CLEAN = ALL.rows(i -> i < 45);
  private static final Sample FRESH = ALL.rows(i -> i >= 45);
  private static final Sample FOREIGN =
      FRESH.withX((i, j) -> FRESH.x()[i][j] + (j == 40 || j == 41 ? 1 : 0));
  private static final List<String> MODELS =
      List.of(
          "'penalty': {'type': 'DIFFERENCE'}",
          "'scale': true",
          "'basis': {'type': 'GAUSSIAN_KERNEL'}",
          "'auto': true, 'outerFolds': 0, 'robust': false, 'preprocessing': []");

  private static FitResult fit(Sample sample, String fields) {
    return Sample.run(
        FitPlan.of(sample.spec(fields), new Table(COLUMNS, sample.table().rows()), Limits.DEFAULT),
        2);
  }

  /** The rows count from 1. Each gets the mean response. */
  private static Sample spoiled(Sample clean, String kind, double size, Integer... rows) {
    Random random = new Random(1);
    IntPredicate fails = i -> List.of(rows).contains(i + 1);
    double mean = Dense.mean(Dense.column(clean.y(), 0));
    return clean
        .withY((i, r) -> fails.test(i) ? mean : clean.y()[i][0])
        .withX(
            (i, j) ->
                !fails.test(i)
                    ? clean.x()[i][j]
                    : size
                        * switch (kind) {
                          case "noise" -> random.nextGaussian();
                          case "flat" -> 1;
                          default -> clean.x()[i][j];
                        });
  }

  private static double percent(FitResult result, Sample rows, Predicate<RowCheck> holds) {
    Predictor predictor = Models.predictor(result);
    return 100.0
        * Arrays.stream(rows.x()).map(predictor::check).filter(holds).count()
        / rows.x().length;
  }

  private static List<Integer> named(FitResult result, Predicate<Suspect> wanted) {
    return result.getSuspects() == null
        ? List.of()
        : result.getSuspects().getRows().stream()
            .filter(wanted)
            .filter(row -> row.getReasons().get(0).contains("spectrum"))
            .map(Suspect::getRow)
            .sorted()
            .toList();
  }

  @ParameterizedTest
  @CsvSource({"noise, 0.001", "noise, 1", "noise, 1e4", "flat, 0", "flat, 5", "scaled, 4"})
  void theyAreNamedAndAForeignBandIsStillSeen(String kind, double size) {
    for (String model : MODELS) {
      for (Integer[] rows : new Integer[][] {{7}, {7, 18, 29}}) {
        FitResult result = fit(spoiled(CLEAN, kind, size, rows), model);
        assertThat(named(result, any -> true)).as(model).containsExactly(rows);
        assertThat(percent(result, FOREIGN, check -> check.novelty() > 1)).as(model).isEqualTo(100);
        assertThat(percent(result, FRESH, check -> check.novelty() > 1))
            .as(model)
            .isBetween(0.5, 12.0);
      }
    }
  }

  @Test
  void aResultInAnOlderFormatHasRobustLimitsAndNamesTheScan() {
    FitResult result =
        fit(
            spoiled(CLEAN, "noise", 30, 7),
            "'scale': true, 'maxComponents': 5, 'validation': {'folds': 4}");
    result.setSuspects(null);
    assertThat(new CsvExport(ResultReader.read(result), "outliers").csv())
        .containsPattern("7,,.*suspect; the spectrum is unlike");
    result.getModel().setDomain(null);
    assertThat(percent(result, FRESH, check -> check.q().value() > check.q().limit() / 5))
        .isGreaterThan(50);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "'basis': {'type': 'GAUSSIAN_KERNEL'}, 'robust': true",
        "'robust': true",
        "'auto': true, 'outerFolds': 0, 'preprocessing': []"
      })
  void aRobustFitSetsOneAsideAlthoughItsResponseIsTheMean(String model) {
    assertThat(named(fit(spoiled(CLEAN, "noise", 1, 7), model), Suspect::getSetAside))
        .containsExactly(7);
  }

  @Test
  void aRobustFitFindsThoseBeyondItsSample() {
    Integer[] rows = IntStream.rangeClosed(1, 12).map(i -> 333 * i).boxed().toArray(Integer[]::new);
    FitResult result =
        fit(spoiled(Sample.spectra(2, 4000, 80, 0.002), "flat", 5, rows), "'robust': true");
    assertThat(named(result, Suspect::getSetAside)).containsExactly(rows);
  }

  @Test
  void aMistypedPredictorInATableDoesNotSetTheLimits() {
    Sample all = Sample.random(1, 1060, 6, 1);
    Sample clean = all.rows(i -> i < 60);
    FitResult spoiled =
        clean
            .withX((i, j) -> clean.x()[i][j] + (i == 3 && j == 0 ? 100 : 0))
            .fit("'maxComponents': 3");
    assertThat(spoiled.getModel().getProjection().getQLimit())
        .isCloseTo(
            PlainLimits.limit(Doubles.array(spoiled.getDiagnostics().getHeldOutQ())), within(1e-6));
    assertThat(percent(spoiled, all.rows(i -> i >= 60), check -> check.q().isExceeded()))
        .isBetween(1.0, 10.0);
    assertThat(named(spoiled, any -> true)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "'robust': true", "'basis': {'type': 'GAUSSIAN_KERNEL'}"})
  void cleanSpectraSeldomHaveSuspectsOfAnyKind(String model) {
    int[] rows = {12, 20, 30, 60};
    long warned =
        IntStream.range(0, 120)
            .filter(
                seed ->
                    fit(Sample.spectra(seed, rows[seed % 4], 80, 0.002), model).getSuspects()
                        != null)
            .count();
    assertThat(warned).isLessThanOrEqualTo(6);
  }
}
