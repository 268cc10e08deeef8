package io.ppls.learner;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.ppls.avro.Diagnostics;
import io.ppls.avro.FitResult;
import io.ppls.avro.Suspect;
import io.ppls.avro.Warning;
import io.ppls.error.Numbers;
import io.ppls.plain.Dense;
import io.ppls.records.ResultReader;
import io.ppls.result.CsvExport;
import io.ppls.testing.Sample;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Wrong reference values are named, and a robust fit is not misled by them. */
class RobustTest {
  private static final String ROBUST = "'robust': true";
  private static final String EACH_ROW = "'validation': {'scheme': 'LEAVE_ONE_OUT'}";

  /**
   * Each response is 50 plus a sum of the predictors, which has a deviation of 5, and noise of 0.3.
   */
  private static Sample linear(long seed, int rows, int responses) {
    Random random = new Random(seed);
    double[][] x = Dense.matrix(rows, 6, (i, j) -> random.nextGaussian());
    return new Sample(
        x, Dense.matrix(rows, responses, (i, r) -> truth(x[i], r) + 0.3 * random.nextGaussian()));
  }

  private static double truth(double[] x, int response) {
    return 50 + 4 * x[response] + 2 * x[2] - 2 * x[3] + x[4];
  }

  private static Sample moved(Sample clean, double by, Integer... rows) {
    return clean.withY((i, r) -> clean.y()[i][r] + (List.of(rows).contains(i + 1) ? by : 0));
  }

  private static List<Suspect> suspects(FitResult result) {
    return result.getSuspects() == null ? List.of() : result.getSuspects().getRows();
  }

  private static List<Integer> setAside(FitResult result) {
    return suspects(result).stream()
        .filter(Suspect::getSetAside)
        .map(Suspect::getRow)
        .sorted()
        .toList();
  }

  private static String warning(FitResult result, String code) {
    return result.getWarnings().stream()
        .filter(warning -> warning.getCode().equals(code))
        .map(Warning::getMessage)
        .collect(Collectors.joining());
  }

  @Test
  void theModelIsThatOfTheOtherRowsAndTheErrorsCountAll() {
    Sample spoiled = moved(linear(1, 40, 1), 12, 7, 30);
    FitResult robust = spoiled.fit(ROBUST + ", " + EACH_ROW);
    FitResult without = spoiled.rows(i -> i != 6 && i != 29).fit(EACH_ROW);
    assertThat(setAside(robust)).containsExactly(7, 30);
    double[] predicted = Dense.column(spoiled.predictions(without), 0);
    assertThat(Dense.column(spoiled.predictions(robust), 0))
        .containsExactly(predicted, within(1e-9));
    assertThat(robust.getModel().getIntervals()).isEqualTo(without.getModel().getIntervals());

    double ofOthers = without.getSelected().getRmse().get(0);
    double[] y = Dense.column(spoiled.y(), 0);
    double squares =
        38 * ofOthers * ofOthers
            + Math.pow(predicted[6] - y[6], 2)
            + Math.pow(predicted[29] - y[29], 2);
    assertThat(robust.getSelected().getRmse().get(0))
        .isCloseTo(Math.sqrt(squares / 40), within(1e-9));
    assertThat(robust.getSelected().getQ2().get(0))
        .isCloseTo(1 - squares / 39 / Math.pow(Dense.deviation(y), 2), within(1e-9));
    assertThat(robust.getSelected().getBias().get(0))
        .isCloseTo(
            (38 * without.getSelected().getBias().get(0)
                    + predicted[6]
                    - y[6]
                    + predicted[29]
                    - y[29])
                / 40,
            within(1e-9));
    assertThat(robust.getSuspects().getRmseWithout().get(0)).isCloseTo(ofOthers, within(1e-9));

    Diagnostics rows = robust.getDiagnostics();
    assertThat(rows.getRows()).isEqualTo(IntStream.rangeClosed(1, 40).boxed().toList());
    assertThat(rows.getHeldOut().get(0).get(6)).isCloseTo(predicted[6], within(1e-9));
    assertThat(rows.getScores().get(0).get(7))
        .isCloseTo(without.getDiagnostics().getScores().get(0).get(6), within(1e-9));
    assertThat(warning(robust, "ROWS_SET_ASIDE")).contains("row 7", "row 30");
    assertThat(new CsvExport(ResultReader.read(robust), "outliers").csv())
        .contains("7,,", "set aside", Numbers.brief(y[6]), Numbers.brief(predicted[6]));
  }

  @Test
  void anOrdinaryFitOnlyWarns() {
    Sample spoiled = moved(linear(1, 40, 1), 12, 7);
    FitResult result = spoiled.fit("");
    assertThat(warning(result, "SUSPECT_ROWS")).contains("row 7", Numbers.brief(spoiled.y()[6][0]));
    assertThat(setAside(result)).isEmpty();
    assertThat(result.getProvenance().getFits()).isEqualTo(11);
    assertThat(setAside(spoiled.fit("'auto': true, 'outerFolds': 0, 'robust': false"))).isEmpty();
  }

  @Test
  void aResultInFormat2StillListsItsSuspects() {
    FitResult result = moved(linear(1, 40, 1), 12, 7).fit("'auto': true, 'linearOnly': true");
    result.setSuspects(null);
    CsvExport outliers = new CsvExport(ResultReader.read(result), "outliers");
    assertThat(outliers.csv()).contains("7,,suspect");
    assertThat(String.join(" ", outliers.notes())).contains("without row 7");
  }

  @Test
  void slipsAndSwapsAreExplained() {
    Sample clean = linear(2, 60, 1);
    List<Integer> order =
        IntStream.range(0, 60)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> clean.y()[i][0]))
            .toList();
    int low = order.get(5);
    int high = order.get(55);
    int slipped = order.get(30);
    FitResult result =
        clean
            .withY(
                (i, r) ->
                    i == slipped
                        ? 10 * clean.y()[i][0]
                        : clean.y()[i == low ? high : i == high ? low : i][0])
            .fit("'auto': true, 'linearOnly': true");
    Map<Integer, String> reasons =
        suspects(result).stream()
            .collect(Collectors.toMap(of -> of.getRow() - 1, of -> of.getReasons().get(0)));
    assertThat(reasons).containsOnlyKeys(low, high, slipped);
    assertThat(reasons.get(slipped))
        .contains("decimal point", Numbers.brief(clean.y()[slipped][0]));
    assertThat(reasons.get(low)).contains("swapped with row " + (high + 1));
    assertThat(result.getSuspects().getRmseWithout().get(0)).isLessThan(0.45);
    assertThat(result.getSelected().getRmse().get(0)).isGreaterThan(50);
    assertThat(warning(result, "MEAN_IS_BEST")).isEmpty();
    assertThat(warning(moved(clean, 12, 7).fit(ROBUST), "SUSPECT_ROWS"))
        .contains("row 7")
        .doesNotContain("decimal", "swapped");
  }

  @Test
  void rowsThatMaskEachOtherAreFound() {
    Sample clean = linear(3, 50, 1);
    Sample alike = clean.withX((i, j) -> i < 4 ? 1.2 + 0.1 * clean.x()[i][j] : clean.x()[i][j]);
    Sample spoiled =
        alike.withY(
            (i, r) -> i < 4 ? truth(alike.x()[i], 0) + 6 : clean.y()[i][0] + (i == 20 ? 300 : 0));
    assertThat(suspects(spoiled.fit(""))).extracting(Suspect::getRow).containsExactly(21);
    assertThat(setAside(spoiled.fit(ROBUST))).containsExactly(1, 2, 3, 4, 21);
  }

  @Test
  void eachResponseIsChecked() {
    Sample clean = linear(4, 50, 2);
    FitResult result =
        clean.withY((i, r) -> clean.y()[i][r] + (i == 10 * r + 4 ? 12 : 0)).fit(ROBUST);
    assertThat(setAside(result)).containsExactly(5, 15);
    suspects(result)
        .forEach(
            of ->
                assertThat(of.getReasons())
                    .singleElement()
                    .asString()
                    .startsWith(of.getRow() == 5 ? "'y0'" : "'y1'"));
  }

  @Test
  void aPreciseRowIsJudgedByItsWeightAndACountedOneIsNot() {
    Sample clean = linear(5, 120, 1);
    Sample mixed =
        clean.withY(
            (i, r) -> clean.y()[i][0] + (i % 2) * 9 * (clean.y()[i][0] - truth(clean.x()[i], 0)));
    assertThat(setAside(moved(mixed, 6, 1, 3).withWeights(i -> i % 2 == 0 ? 100 : 1).fit(ROBUST)))
        .containsExactly(1, 3);
    assertThat(suspects(clean.withWeights(i -> i % 10 == 0 ? 100 : 1).fit(ROBUST))).isEmpty();
  }

  @Test
  void allScansOfASampleGoTogether() {
    Sample samples = moved(linear(6, 20, 1), 8, 4);
    Random random = new Random(6);
    Sample scans =
        new Sample(
            Dense.matrix(
                240,
                7,
                (i, j) ->
                    j == 6
                        ? Math.floorDiv(i, 12)
                        : samples.x()[i / 12][j] + 0.1 * random.nextGaussian()),
            Dense.matrix(240, 1, (i, r) -> samples.y()[i / 12][0]));
    assertThat(
            setAside(scans.fit(ROBUST + ", 'validation': {'scheme': 'GROUPED', 'column': 'x6'}")))
        .isEqualTo(IntStream.rangeClosed(37, 48).boxed().toList());
  }

  @Test
  void rowsBeyondTheResultsSampleAreFoundToo() {
    Integer[] wrong =
        IntStream.rangeClosed(1, 200).map(i -> 25 * i).boxed().toArray(Integer[]::new);
    FitResult result =
        moved(linear(7, 5000, 1), 15, wrong).fit(ROBUST + ", 'validation': {'repeats': 2}");
    assertThat(setAside(result)).containsExactly(wrong);
    assertThat(result.getDiagnostics().getRows()).hasSizeBetween(2050, 2100).isSorted();
  }

  @Test
  void atMostOneRowInTenIsASuspect() {
    assertThat(suspects(moved(linear(8, 39, 1), 30, 1, 9, 17, 25, 33).fit(ROBUST)))
        .hasSizeBetween(1, 3);
  }

  @Test
  void rowsThatAreMerelyHardStay() {
    Sample clean = linear(9, 300, 1);
    Sample noisyAtTheTop =
        clean.withY(
            (i, r) ->
                clean.y()[i][0]
                    + (truth(clean.x()[i], 0) > 56
                        ? 5 * (clean.y()[i][0] - truth(clean.x()[i], 0))
                        : 0));
    assertThat(suspects(noisyAtTheTop.fit(ROBUST))).isEmpty();
    FitResult harmless = moved(clean, 2, 7).fit(ROBUST);
    assertThat(suspects(harmless)).extracting(Suspect::getRow).containsExactly(7);
    assertThat(setAside(harmless)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"", ROBUST})
  void cleanDataSeldomHasSuspects(String spec) {
    int[] rows = {20, 30, 60, 150};
    long warned =
        IntStream.range(0, 200)
            .mapToObj(
                seed ->
                    seed % 2 == 0
                        ? Sample.random(seed, rows[seed / 2 % 4], 6, 1 + seed % 3)
                        : Sample.spectra(seed, rows[seed / 2 % 4], 40, 0.002))
            .filter(sample -> !suspects(sample.fit(spec)).isEmpty())
            .count();
    assertThat(warned).isLessThanOrEqualTo(10);
  }

  /**
   * The response grows steeply with a speed. Ten values are wrong, three of them at the top speeds.
   */
  @Test
  void wrongValuesThatMakeErrorsLookUsualAtTheirLevelAreFound() {
    Random random = new Random(5);
    double[][] hulls = Dense.matrix(18, 3, (hull, j) -> random.nextGaussian());
    double[][] x = Dense.matrix(18 * 14, 4, (i, j) -> j == 0 ? i % 14 : hulls[i / 14][j - 1]);
    Sample clean =
        new Sample(
            x,
            Dense.matrix(
                x.length,
                1,
                (i, r) ->
                    0.2
                        * Math.exp(
                            0.43 * x[i][0]
                                + 0.01 * x[i][0] * x[i][1]
                                + 0.02 * random.nextGaussian())));

    Integer[] wrong =
        IntStream.concat(IntStream.of(83, 84, 125), random.ints(1, x.length + 1))
            .distinct()
            .limit(10)
            .boxed()
            .toArray(Integer[]::new);

    FitResult result =
        clean
            .withY(
                (i, r) ->
                    clean.y()[i][0]
                        + (List.of(wrong).contains(i + 1)
                            ? (20 + i % 17) * (i % 3 == 0 ? -1 : 1)
                            : 0))
            .fit("'auto': true, 'outerFolds': 0");

    assertThat(setAside(result)).contains(wrong);
  }
}
