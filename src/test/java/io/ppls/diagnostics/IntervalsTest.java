package io.ppls.diagnostics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.ppls.PplsModel;
import io.ppls.avro.FitResult;
import io.ppls.avro.Warning;
import io.ppls.format.Format;
import io.ppls.job.JobRunner;
import io.ppls.plain.Dense;
import io.ppls.pool.ComputePool;
import io.ppls.pool.Supervisor;
import io.ppls.prediction.PredictionIntervals;
import io.ppls.prediction.Predictions;
import io.ppls.prediction.Predictor;
import io.ppls.source.UriSource;
import io.ppls.spec.Limits;
import io.ppls.testing.Models;
import io.ppls.testing.Sample;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.LongFunction;
import java.util.function.ToDoubleBiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Intervals hold at every level of the response, and with weights and groups. */
class IntervalsTest {
  private static final String GROUPED = "'validation': {'scheme': 'GROUPED', 'column': 'x3'}";

  /** The true response runs from 10 to 110. The noise takes the row and that value. */
  private static Sample linear(long seed, int rows, ToDoubleBiFunction<Integer, Double> noise) {
    Random random = new Random(seed);
    double[][] x = Dense.matrix(rows, 3, (i, j) -> random.nextDouble());
    return new Sample(
        x,
        Dense.matrix(
            rows,
            1,
            (i, r) -> truth(x[i]) + noise.applyAsDouble(i, truth(x[i])) * random.nextGaussian()));
  }

  private static double truth(double[] x) {
    return 10 + 90 * x[0] + 10 * x[1];
  }

  private static Sample proportional(long seed, int rows) {
    return linear(seed, rows, (row, level) -> 0.08 * level);
  }

  /** Each group of ten rows has an error of its own, and the last predictor names it. */
  private static Sample grouped(long seed, int groups, double ofGroup) {
    Sample rows = linear(seed, 10 * groups, (row, level) -> 1);
    double[] errors =
        new Random(-seed)
            .doubles(groups)
            .map(NormalDistribution.of(0, 1)::inverseCumulativeProbability)
            .toArray();
    return rows.withY((i, r) -> rows.y()[i][0] + ofGroup * errors[i % groups])
        .withX(4, (i, j) -> j == 3 ? i % groups : rows.x()[i][j]);
  }

  private static List<PplsModel.Prediction> predict(FitResult result, Sample rows) {
    return new PplsModel(result).predict(samples(rows), 0.9);
  }

  private static PplsModel.Samples samples(Sample rows) {
    return new PplsModel.Samples(rows.table().columns(), rows.table().rows());
  }

  /** The percentage inside their intervals, in each quarter of the predictions. */
  private static double[] covered(FitResult result, Sample fresh) {
    List<PplsModel.Prediction> found = predict(result, fresh);
    int[] order =
        IntStream.range(0, found.size())
            .boxed()
            .sorted(Comparator.comparingDouble(i -> found.get(i).values()[0]))
            .mapToInt(i -> i)
            .toArray();
    double[] shares = new double[4];
    for (int rank = 0; rank < order.length; rank++) {
      double y = fresh.y()[order[rank]][0];
      PplsModel.Prediction row = found.get(order[rank]);
      shares[4 * rank / order.length] +=
          row.lower()[0] <= y && y <= row.upper()[0] ? 400.0 / order.length : 0;
    }
    return shares;
  }

  private static double[] mean(int seeds, IntFunction<double[]> ofSeed) {
    return Dense.times(
        1.0 / seeds,
        IntStream.rangeClosed(1, seeds)
            .mapToObj(ofSeed)
            .reduce((a, b) -> Dense.plus(a, 1, b))
            .orElseThrow());
  }

  private static List<String> codes(FitResult result) {
    return result.getWarnings().stream().map(Warning::getCode).toList();
  }

  private static List<String> warnings(FitResult result, double level, double[]... rows) {
    Predictor predictor = Models.predictor(result);
    Predictions predictions =
        new Predictions(
            predictor, Optional.of(PredictionIntervals.of(predictor.calibration(), level)));
    IntStream.range(0, rows.length).forEach(i -> predictions.next(rows[i], c -> "", i + 1L, ""));
    return predictions.warnings();
  }

  @ParameterizedTest
  @CsvSource({"100, 0", "300, 0", "300, 120"})
  void noiseThatFollowsTheLevelIsCoveredInEveryQuarter(int rows, double quietAt) {
    LongFunction<Sample> draw =
        seed -> linear(seed, 400, (row, level) -> 0.08 * Math.abs(level - quietAt));
    double[] shares =
        mean(40, seed -> covered(draw.apply(seed).rows(i -> i < rows).fit(""), draw.apply(-seed)));
    assertThat(shares).containsExactly(Dense.vector(4, quarter -> 90), within(5.0));
  }

  @Test
  void evenNoiseSeldomGetsAWidthThatFollowsTheLevel() {
    assertThat(
            IntStream.range(0, 100)
                .filter(
                    seed ->
                        linear(seed, 80, (row, level) -> 2)
                                .fit("")
                                .getModel()
                                .getIntervals()
                                .getByLevel()
                            != null)
                .count())
        .isLessThanOrEqualTo(5);
  }

  @Test
  void theSpreadIsLinearBetweenItsKnotsAndFindsAKnownOne() {
    LevelSpread given = new LevelSpread(new double[] {0, 2, 6}, new double[] {3, 1, 9});
    assertThat(DoubleStream.of(-1, 1, 2, 3, 7).map(given::at).toArray())
        .containsExactly(3, 2, 1, 3, 9);
    double[] levels = Dense.vector(401, i -> i);
    double[] sizes = Dense.vector(401, i -> i == 30 ? 1e6 : 5 + Math.max(0, i - 200) / 4.0);
    LevelSpread found = LevelSpread.of(sizes, levels, 401);
    assertThat(DoubleStream.of(100, 300, 380).map(found::at).toArray())
        .containsExactly(new double[] {5, 30, 50}, within(1.0));
  }

  @Test
  void anOlderFormatGetsIntervalsThatHoldOnAverageAndAWarning() {
    Sample sample = proportional(1, 300);
    FitResult current = sample.fit("");
    FitResult older;
    try (ComputePool pool = new ComputePool(1)) {
      older =
          new JobRunner(pool, Limits.DEFAULT, UriSource.NOWHERE, Format.TWO)
              .run(sample.job("older", ""), Supervisor.withWholeHeap());
    }
    assertThat(codes(current)).doesNotContain("INTERVALS_IGNORE_LEVEL");
    assertThat(codes(older)).contains("INTERVALS_IGNORE_LEVEL");
    assertThat(older.getModel().getIntervals().getByLevel()).isNull();
    assertThat(older.getModel().getIntervals().getScores())
        .isEqualTo(current.getModel().getIntervals().getScores());
    assertThat(Dense.mean(covered(older, proportional(2, 2000)))).isBetween(86.0, 94.0);
  }

  @Test
  void aCorrectionOnFewRowsKeepsTheSpreadAndATestCountsIt() {
    UnaryOperator<Sample> moved = rows -> rows.withY((i, r) -> 500 + 3 * rows.y()[i][0]);
    PplsModel fitted = new PplsModel(proportional(1, 300).fit(""));
    double[] shares =
        mean(
            40,
            seed ->
                covered(
                    fitted.corrected(samples(moved.apply(proportional(10 + seed, 30))), true),
                    moved.apply(proportional(-seed, 400))));
    assertThat(shares).containsExactly(Dense.vector(4, quarter -> 90), within(5.0));
    Sample top = linear(3, 400, (row, level) -> 0.08 * level);
    assertThat(fitted.evaluate(samples(top.rows(i -> truth(top.x()[i]) > 85))).get(0).getCoverage())
        .isGreaterThan(0.82);
  }

  /** With 6,000 rows, the scores come from a sample that favours the heavy ones. */
  @ParameterizedTest
  @CsvSource({"100, 0.2, 1.5", "100, 0.2, 1", "6000, 0.2, 1.5"})
  void inverseVariancesDoNotNarrowTheIntervalForAll(int rows, double precise, double rough) {
    ToDoubleBiFunction<Integer, Double> noise = (row, level) -> row % 2 == 0 ? precise : rough;
    double[] shares =
        mean(
            rows > 100 ? 10 : 40,
            seed ->
                covered(
                    linear(seed, rows, noise)
                        .withWeights(i -> Math.pow(noise.applyAsDouble(i, 0.0), -2))
                        .fit(""),
                    linear(-seed, 400, noise)));
    assertThat(Dense.mean(shares)).isBetween(87.0, 93.0);
  }

  @Test
  void aTestCountsEachRowIfItsWeightsAreNotCounts() {
    Sample even = linear(1, 200, (row, level) -> 0.2).withWeights(i -> 25);
    Sample mixed =
        linear(2, 200, (row, level) -> row % 2 == 0 ? 0.01 : 100)
            .withWeights(i -> i % 2 == 0 ? 1e4 : 1e-4);
    assertThat(new PplsModel(even.fit("")).evaluate(samples(mixed)).get(0).getCoverage())
        .isBetween(0.5, 0.53);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 1, 5})
  void tenGroupsCoverNewOnes(double ofGroup) {
    double[] shares =
        mean(
            100,
            seed ->
                covered(
                    grouped(seed, 10, ofGroup).fit(GROUPED), grouped(1000 + seed, 40, ofGroup)));
    assertThat(Dense.mean(shares)).isBetween(87.0, 94.0);
  }

  @Test
  void tooFewGroupsForTheLevelGetAWarning() {
    double[] row = {0.5, 0.5, 0.5};
    FitResult five = grouped(1, 5, 20).fit(GROUPED);
    assertThat(codes(five)).contains("FEW_GROUPS");
    assertThat(warnings(five, 0.9, row)).singleElement().asString().contains("too few groups");
    assertThat(warnings(five, 0.8, row)).isEmpty();
    assertThat(codes(grouped(1, 5, 0).fit(GROUPED))).doesNotContain("FEW_GROUPS");
  }

  @Test
  void aResponseThatWasNeverNegativeGetsAWarningWhenPredictedSo() {
    Sample positive = linear(1, 40, (row, level) -> 1);
    double[][] rows = {{0.5, 0.5, 0.5}, {-0.2, 0.1, 0.5}};
    FitResult result = positive.fit("");
    assertThat(warnings(result, 0.9, rows))
        .singleElement()
        .asString()
        .contains("'y0' was never negative", "in row 2.");
    result.getModel().setResponseMinimums(null);
    assertThat(warnings(result, 0.9, rows)).singleElement().asString().contains("never negative");
    assertThat(warnings(positive.withY((i, r) -> positive.y()[i][0] - 30).fit(""), 0.9, rows))
        .isEmpty();
  }
}
