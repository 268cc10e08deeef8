package io.ppls.spec;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.ppls.Ppls;
import io.ppls.avro.Axis;
import io.ppls.avro.FitJob;
import io.ppls.avro.FitResult;
import io.ppls.avro.FitSpec;
import io.ppls.avro.Warning;
import io.ppls.format.Format;
import io.ppls.job.FitPlan;
import io.ppls.job.JobRunner;
import io.ppls.plain.Dense;
import io.ppls.plain.PlainFit;
import io.ppls.plain.PlainPreprocessing;
import io.ppls.pool.ComputePool;
import io.ppls.pool.Supervisor;
import io.ppls.source.JobTables;
import io.ppls.source.UriSource;
import io.ppls.table.Table;
import io.ppls.testing.Agreement;
import io.ppls.testing.Sample;
import io.ppls.wire.Codec;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which columns are a spectrum, and that spectral options stay inside it. */
class AxisChoiceTest {
  private static final String FILTER =
      "'preprocessing': [{'type': 'MSC'}, {'type': 'SAVITZKY_GOLAY', 'window': 5, 'derivative': 1}]";
  private static final String SMOOTH = "'penalty': {'type': 'DIFFERENCE', 'lambdas': [50]}";

  private final Sample spectra = Sample.spectra(1, 30, 60, 1e-3);

  private static Table named(Sample sample, IntFunction<String> name) {
    return new Table(
        Stream.concat(IntStream.range(0, sample.x()[0].length).mapToObj(name), Stream.of("y0"))
            .toList(),
        sample.table().rows());
  }

  private static FitResult fit(Sample sample, IntFunction<String> name, String fields) {
    return Sample.run(
        FitPlan.of(
            sample.spec(fields + ", 'maxComponents': 3"), named(sample, name), Limits.DEFAULT),
        2);
  }

  private static List<Integer> lengths(FitResult result) {
    return requireNonNullElse(result.getModel().getAxes(), List.<Axis>of()).stream()
        .map(axis -> axis.getPositions().size())
        .toList();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"%.0f", "nm%.0f", "X%.1f", "Wave_%.0f", "%.3ecm-1", "m5_%.0f nm", "spc.%.0f"})
  void namesOfManyForms(String form) {
    assertThat(lengths(fit(spectra, j -> String.format(Locale.ROOT, form, 960.0 + 4 * j), SMOOTH)))
        .containsExactly(60);
  }

  @Test
  void roundedUnevenAndChangingStepsAreNoGaps() {
    assertThat(lengths(fit(spectra, j -> "" + Math.round(400 + 1.15 * j), SMOOTH)))
        .containsExactly(60);
    assertThat(lengths(fit(spectra, j -> "" + 1e7 / (10_000 - 100 * j), SMOOTH)))
        .containsExactly(60);
    assertThat(lengths(fit(spectra, j -> "" + (j < 30 ? 400 + 2 * j : 226 + 8 * j), SMOOTH)))
        .containsExactly(60);
  }

  @Test
  void gapsAndPrefixesPartStretches() {
    assertThat(
            lengths(
                fit(
                    spectra,
                    j ->
                        j < 40 ? "vis" + (400 + 2 * j + (j < 25 ? 0 : 30)) : "nir" + (2000 - 4 * j),
                    SMOOTH)))
        .containsExactly(25, 15, 20);
  }

  /** Its columns share a factor, but neighbours are no more alike than any others. */
  @Test
  void aNumberedTableIsNoSpectrum() {
    Sample table = Sample.random(1, 60, 21, 1);
    Sample alike = table.withX((i, j) -> table.x()[i][j] + 4 * table.x()[i][0]);
    for (Sample sample : List.of(table, alike)) {
      FitResult result = fit(sample, j -> j < 20 ? "x" + (j + 1) : "age", SMOOTH);

      assertThat(result.getModel().getPredictors()).hasSize(21);
      assertThat(result.getModel().getAxes()).isNull();
    }
  }

  @Test
  void otherValuesAtTheEndOfColumnsThatOnlyCountAreSetAside() {
    Sample fine = Sample.spectra(1, 30, 600, 1e-4);
    Sample withLab = fine.withX((i, j) -> j < 598 ? fine.x()[i][j] : Math.sin(i * j));

    assertThat(fit(withLab, j -> "V" + (j + 1), SMOOTH).getProvenance().getSpec().getExclude())
        .containsExactly("V599", "V600");
  }

  /** The plain implementation preprocesses each part alone, and smooths by a block matrix. */
  @Test
  void filtersAndPenaltiesActOnEachStretchAloneAndOnNothingElse() {
    Sample sample = spectra.withX(61, (i, j) -> j < 60 ? spectra.x()[i][j] : Math.sin(i) / 10);
    IntFunction<String> name = j -> j == 60 ? "temp" : "" + (900 + 2 * j + (j < 35 ? 0 : 100));
    FitResult result =
        fit(
            sample,
            name,
            FILTER
                + ", "
                + SMOOTH
                + ", 'predictors': ['900:2000', 'temp'], 'validation': {'scheme': 'NONE'}");
    FitSpec spec = result.getProvenance().getSpec();
    int[] all = IntStream.range(0, 30).toArray();
    double[][] left =
        PlainPreprocessing.apply(spec, sample.withX(35, (i, j) -> sample.x()[i][j]).x(), all);
    double[][] right =
        PlainPreprocessing.apply(spec, sample.withX(25, (i, j) -> sample.x()[i][35 + j]).x(), all);
    Sample prepared =
        sample.withX((i, j) -> j < 35 ? left[i][j] : j < 60 ? right[i][j - 35] : sample.x()[i][j]);
    double[][] d =
        Dense.matrix(
            58,
            61,
            (i, j) -> i == 33 || i == 34 ? 0 : j == i + 1 ? -2 : j == i || j == i + 2 ? 1 : 0);
    String matrix =
        "'penalty': {'type': 'MATRIX', 'lambdas': [50], 'matrix': "
            + Arrays.deepToString(Dense.times(Dense.transpose(d), d))
            + "}";
    FitSpec plain = prepared.fit(matrix + ", 'maxComponents': 3").getProvenance().getSpec();

    Table table = named(sample, name);
    Agreement.assertPredictions(
        "stretches",
        Ppls.predict(
            Codec.results().decode(Codec.results().encodeAsContainer(result)),
            table.columns(),
            table.rows()),
        new PlainFit(plain, prepared).refit(50).predictions()[2]);
    assertThat(result.getWarnings())
        .extracting(Warning::getCode)
        .doesNotContain("OFF_AXIS_COLUMNS");
  }

  @Test
  void shuffledColumnsAndTheirPenaltyWeightsArePutInOrder() {
    IntUnaryOperator source = j -> j * 7 % 60;
    Function<IntUnaryOperator, String> fields =
        of ->
            FILTER
                + ", 'penalty': {'type': 'DIAGONAL', 'lambdas': [1], 'weights': "
                + IntStream.range(0, 60).map(of).boxed().toList()
                + "}";

    FitResult shuffled =
        fit(
            spectra.withX((i, j) -> spectra.x()[i][source.applyAsInt(j)]),
            j -> "" + (900 + 2 * source.applyAsInt(j)),
            fields.apply(source));

    assertThat(shuffled.getModel())
        .isEqualTo(fit(spectra, j -> "" + (900 + 2 * j), fields.apply(j -> j)).getModel());
  }

  @Test
  void aStretchTooShortForItsFilterIsNamed() {
    assertThatThrownBy(() -> fit(spectra, j -> "" + (900 + 2 * j + (j < 56 ? 0 : 100)), FILTER))
        .hasMessageContaining("the 4 columns from '1112' to '1118'");
  }

  @Test
  void aModelPredictsFromWavelengthsWithAnotherPrefix() {
    FitResult result = fit(spectra, j -> "X" + (900 + 2 * j), SMOOTH);
    double[][] expected =
        Ppls.predict(
            result, named(spectra, j -> "X" + (900 + 2 * j)).columns(), spectra.table().rows());

    assertThat(
            Ppls.predict(
                result,
                named(spectra, j -> (900 + 2 * j) + ".0 nm").columns(),
                spectra.table().rows()))
        .isDeepEqualTo(expected);
    assertThatThrownBy(
            () ->
                Ppls.predict(
                    spectra.fit(""),
                    named(spectra, j -> "z" + j).columns(),
                    spectra.table().rows()))
        .hasMessageContaining("no such column");
  }

  @Test
  void formatOneGetsItsOldModelAndAWarningWhereItCannotHoldTheRightOne() {
    Table table = named(spectra, j -> "" + (900 + 2 * j + (j < 35 ? 0 : 100)));
    FitJob job = new FitJob("job", spectra.spec(FILTER), JobTables.pack(table), null, null);
    FitResult result;
    try (ComputePool pool = new ComputePool(1)) {
      result =
          new JobRunner(pool, Limits.DEFAULT, UriSource.NOWHERE)
              .answeringIn(Format.ONE)
              .run(job, Supervisor.withWholeHeap());
    }

    assertThat(result.getSelected()).isEqualTo(spectra.fit(FILTER).getSelected());
    assertThat(result.getWarnings()).extracting(Warning::getCode).contains("FORMAT_1_MODEL");
    assertThat(JobRunner.oldestFormat(job)).isEqualTo(Format.TWO);
    assertThat(JobRunner.oldestFormat(spectra.job("job", FILTER))).isEqualTo(Format.ONE);
  }
}
