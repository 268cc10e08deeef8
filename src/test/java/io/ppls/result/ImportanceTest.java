package io.ppls.result;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.ppls.Ppls;
import io.ppls.PplsModel;
import io.ppls.avro.FitResult;
import io.ppls.avro.FitSpec;
import io.ppls.format.Format;
import io.ppls.job.FitPlan;
import io.ppls.plain.Dense;
import io.ppls.records.ResultReader;
import io.ppls.spec.Limits;
import io.ppls.table.Table;
import io.ppls.testing.ModelKinds;
import io.ppls.testing.Sample;
import io.ppls.wire.Codec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ImportanceTest {
  private static final int BAND = 130;
  private static final String QUICK = ", 'maxComponents': 8, 'validation': {'folds': 3}";

  /** Only the narrow band follows the response. A stronger one, and the baseline, do not. */
  private static Sample planted() {
    Random random = new Random(1);
    double[][] amounts = Dense.matrix(80, 4, (i, k) -> random.nextGaussian());
    return new Sample(
        Dense.matrix(
            80,
            200,
            (i, j) ->
                1
                    + 2 * peak(j, 90, 70)
                    + 0.01 * amounts[i][1]
                    + 0.08 * amounts[i][2] * peak(j, 50, 6)
                    + 0.05 * amounts[i][0] * peak(j, BAND, 4)
                    + 0.001 * random.nextGaussian()),
        Dense.matrix(80, 1, (i, r) -> amounts[i][0] + 0.05 * amounts[i][3]));
  }

  private static double peak(int column, int centre, double width) {
    return Math.exp(-Math.pow((column - centre) / width, 2));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "'scale': false" + QUICK,
        "'preprocessing': [{'type': 'SNV'}]" + QUICK,
        "'preprocessing': [{'type': 'SAVITZKY_GOLAY', 'derivative': 1}]" + QUICK,
        "'basis': {'type': 'SPLINE', 'size': 5}" + QUICK,
        "'basis': {'type': 'GAUSSIAN_KERNEL'}" + QUICK,
        ModelKinds.AUTO
      })
  void aPlantedBandIsFound(String fields) {
    assertFindsTheBand(planted().fit(fields));
  }

  @Test
  void itIsFoundWithoutStoredSpectraAndAfterATransfer() {
    Sample sample = planted();
    Codec<FitResult> codec = Codec.results();
    assertFindsTheBand(
        codec.decode(codec.encode(sample.fit("'scale': false" + QUICK), Format.ONE)));
    Sample standards = sample.rows(i -> i < 10);
    Sample second = standards.withX((i, j) -> 1.02 * standards.x()[i][j] + 1e-4 * j);
    FitResult moved =
        Ppls.fit(
            Ppls.transferred(
                sample.job("moved", ModelKinds.AUTO), samples(standards), samples(second)));
    assertFindsTheBand(moved);
    assertThat(new PplsModel(moved).export("grid")).contains("linear, 100 to 149, transfer");
  }

  @Test
  void aMembersRangeIsNamedInTheUnitsOfTheAxis() {
    Sample sample = planted();
    List<String> names = new ArrayList<>(sample.table().columns());
    IntStream.range(0, 200).forEach(j -> names.set(j, "nm" + (1100 + 2 * j)));
    FitSpec spec = sample.spec(ModelKinds.AUTO);
    FitResult result =
        Sample.run(FitPlan.of(spec, new Table(names, sample.table().rows()), Limits.DEFAULT), 2);
    assertThat(new PplsModel(result).export("grid"))
        .contains("linear, 1100 to 1198", "linear, 1300 to 1498")
        .doesNotContain("%");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "'scale': true",
        "'maxComponents': 4, 'validation': {'scheme': 'NONE'}",
        "'method': 'LEAST_SQUARES'"
      })
  void inALinearModelItIsTheCoefficientTimesTheDeviation(String fields) {
    Sample sample = Sample.random(1, 200, 4, 2);
    Result result = ResultReader.read(sample.fit(fields));
    double[][] coefficients =
        result.calibration().model().single().orElseThrow().linear().coefficients();
    double[][] values = Importance.of(result).values();
    for (int j = 0; j < 4; j++) {
      for (int r = 0; r < 2; r++) {
        assertThat(values[j][r])
            .isCloseTo(
                Math.abs(coefficients[r][j]) * Dense.deviation(Dense.column(sample.x(), j)),
                withinPercentage(1));
      }
    }
  }

  /** Such a model does not keep its columns' deviations, and one component holds only a part. */
  @Test
  void withoutScalingTheDeviationsAreEstimated() {
    Sample sample = Sample.random(1, 200, 4, 1);
    double[][] rows =
        ExampleRows.of(ResultReader.read(sample.fit("'maxComponents': 1")), 200).rows();
    for (int j = 0; j < 4; j++) {
      assertThat(Dense.deviation(Dense.column(rows, j)))
          .isCloseTo(Dense.deviation(Dense.column(sample.x(), j)), withinPercentage(25));
    }
  }

  /** The curve has no linear trend, and the idle column has by far the largest unit. */
  @ParameterizedTest
  @ValueSource(strings = {"'basis': {'type': 'SPLINE', 'size': 8}", ModelKinds.AUTO})
  void aCurveAndACategoryMatterByTheirSpread(String fields) {
    Random random = new Random(1);
    double[][] x = Dense.matrix(200, 2, (i, j) -> random.nextDouble(-1, 1) * (j == 0 ? 1 : 1e3));
    Sample sample =
        new Sample(x, new double[200][1])
            .withCategory(i -> i % 2)
            .withY((i, r) -> 3 * x[i][0] * x[i][0] + i % 2);
    double[] values =
        Dense.column(Importance.of(ResultReader.read(sample.fit(fields))).values(), 0);
    assertThat(values[0]).isCloseTo(3 / Math.sqrt(5), withinPercentage(15));
    assertThat(values[1]).isLessThan(0.1);
    assertThat(values[2]).isCloseTo(0.5, withinPercentage(10));
  }

  @ParameterizedTest
  @MethodSource("io.ppls.testing.ModelKinds#all")
  void everyKindOfModelHasIt(Supplier<FitResult> kind) {
    Result result = ResultReader.read(kind.get());
    Importance importance = Importance.of(result);
    assertThat(importance.parts().stream().flatMapToInt(part -> Arrays.stream(part.columns())))
        .doesNotHaveDuplicates()
        .hasSameSizeAs(result.calibration().variables().inputs());
    assertThat(Arrays.stream(importance.values()).flatMapToDouble(Arrays::stream))
        .allMatch(Double::isFinite)
        .anyMatch(value -> value > 0);
  }

  @Test
  void coefficientsSayWhenTheyApplyToPreprocessedValues() {
    FitResult result =
        planted()
            .fit(
                "'preprocessing': [{'type': 'SNV'}, {'type': 'SAVITZKY_GOLAY', 'window': 7}]"
                    + QUICK);
    assertThat(new CsvExport(ResultReader.read(result), "coefficients").notes())
        .singleElement()
        .asString()
        .contains("after the preprocessing: snv, sg. On raw values");
  }

  private static PplsModel.Samples samples(Sample sample) {
    return new PplsModel.Samples(sample.table().columns().subList(0, 200), sample.x());
  }

  private static void assertFindsTheBand(FitResult result) {
    List<String> lines = new PplsModel(result).export("importance").lines().toList();
    assertThat(lines).startsWith("part,from,to,y0");
    String[] top =
        lines.stream()
            .skip(1)
            .map(line -> line.split(",", -1))
            .max(Comparator.comparingDouble(cells -> Double.parseDouble(cells[3])))
            .orElseThrow();
    assertThat(Integer.valueOf(top[0].replaceAll("x|:.*", ""))).isBetween(BAND - 4, BAND + 3);
  }
}
