package io.ppls.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.ppls.Ppls;
import io.ppls.avro.FileFormat;
import io.ppls.avro.FitJob;
import io.ppls.avro.FitResult;
import io.ppls.avro.FittedStep;
import io.ppls.avro.NamedArrays;
import io.ppls.avro.PreprocessingType;
import io.ppls.format.Format;
import io.ppls.testing.Jobs;
import io.ppls.testing.ReleasedProgram;
import io.ppls.testing.Sample;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Which format a job needs, which one a record has, and writing an older one. */
class FormatTest {
  private final Codec<FitJob> codec = Codec.jobs();
  private final FitJob job = Jobs.quick("job");

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          ONE | 'basis': {'type': 'SPLINE', 'size': 9}, 'penalty': {'lambdas': [1, 2]}
          ONE | 'preprocessing': [{'type': 'SNV'}, {'type': 'SAVITZKY_GOLAY', 'window': 5}]
          TWO | 'weightColumn': 'x0'
          TWO | 'basis': {'type': 'SPLINE', 'knots': 'QUANTILES'}
          TWO | 'preprocessing': [{'type': 'SNV'}, {'type': 'DETREND'}]
          TWO | 'preprocessing': [{'type': 'SNV', 'asymmetry': 0.1}]
          THREE | 'options': {'robust': true, 'share': 0.1, 'by': 'line'}
          THREE | 'preprocessing': [{'type': 'NAMED', 'name': 'SNV'}]
          THREE | 'candidates': [{'preprocessing': [{'type': 'SNV', 'options': {'a': 1}}]}]
          """)
  void aJobNeedsTheOldestFormatThatLosesNothing(Format format, String fields) {
    FitJob asked = Sample.random(1, 9, 2, 1).job("job", fields);

    assertThat(codec.formatNeededBy(asked)).isEqualTo(format);
    assertThat(codec.decode(codec.encode(asked, format)).getSpec()).isEqualTo(asked.getSpec());
  }

  @Test
  void soDoesItsData() {
    job.getData().setLevels(Map.of("x0", List.of("a")));
    assertThat(codec.formatNeededBy(job)).isEqualTo(Format.TWO);
    job.getData().setFormat(new FileFormat());
    job.getData().getFormat().setOptions(Map.of("quote", "'"));
    assertThat(codec.formatNeededBy(job)).isEqualTo(Format.THREE);
  }

  @Test
  void soDoItsFurtherTables() {
    job.setTables(Map.of("standards", job.getData()));
    assertThat(codec.formatNeededBy(job)).isEqualTo(Format.THREE);
    assertThat(codec.decode(codec.encode(job)).getTables()).isEqualTo(job.getTables());
  }

  @ParameterizedTest
  @EnumSource(Format.class)
  void theGeneratedDecoderReadsEveryFormat(Format format) throws IOException {
    assertThat(FitJob.fromByteBuffer(ByteBuffer.wrap(codec.encode(job, format)))).isEqualTo(job);
  }

  @Test
  void format1IsWhatAvroWritesWithItsSchema() throws IOException {
    job.getData().setRows(List.of(List.of(0.1, Math.PI), List.of(Double.NaN, 1e-300)));
    assertThat(codec.encode(job, Format.ONE)).isEqualTo(ReleasedProgram.singleObject(job));
  }

  @Test
  void theFramingTellsTheFormatEvenOfARecordThatIsCutShort() throws IOException {
    assertThat(formatWhenCut(ReleasedProgram.singleObject(job))).isEqualTo(Format.ONE);
    assertThat(formatWhenCut(ReleasedProgram.container(job, ReleasedProgram.schema("FitJob"))))
        .isEqualTo(Format.ONE);
    assertThat(formatWhenCut(job.toByteBuffer().array())).isEqualTo(Format.CURRENT);
    assertThat(formatWhenCut(ReleasedProgram.container(job, job.getSchema())))
        .isEqualTo(Format.CURRENT);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          ONE | maxComponents | 'int'
          ONE | operator      | 'string'
          TWO | weightColumn  | 'string'
          ONE | preprocessing | ['SNV', 'OURS']
          TWO | preprocessing | ['SNV', 'DETREND']
          THREE | preprocessing | ['SNV', 'NAMED']
          THREE | options     | {'type': 'map', 'values': 'string'}
          """)
  void aTrimmedSchemaHasTheFormatOfItsNewestPart(Format format, String field, String typeOrSymbols)
      throws IOException {
    String type =
        typeOrSymbols.startsWith("[")
            ? """
              {'type': 'array', 'items': {'type': 'record', 'name': 'PreprocessingStep', 'fields': [
                {'name': 'type', 'type': {'type': 'enum', 'name': 'PreprocessingType', 'symbols': %s}}]}}
              """
                .formatted(typeOrSymbols)
            : typeOrSymbols;
    String trimmed =
        """
        {'type': 'record', 'name': 'FitJob', 'namespace': 'io.ppls.avro', 'fields': [
          {'name': 'jobId', 'type': 'string'},
          {'name': 'data', 'type': {'type': 'record', 'name': 'JobData', 'fields': []}},
          {'name': 'spec', 'type': {'type': 'record', 'name': 'FitSpec', 'fields': [
            {'name': 'responses', 'type': {'type': 'array', 'items': 'string'}},
            {'name': '%s', 'type': ['null', %s], 'default': null}]}}]}
        """
            .formatted(field, type);
    Schema writer = new Schema.Parser().parse(trimmed.replace('\'', '"'));

    assertThat(codec.open(ReleasedProgram.container(job, writer), null, null).format())
        .isEqualTo(format);
  }

  @Test
  void aResultInFormat1LosesNewerFieldsButIsNeverWrittenWithANewerSymbol() throws IOException {
    FitResult result = Ppls.fit(job);
    result.getProvenance().setFallbacks(3L);

    GenericRecord read =
        ReleasedProgram.read("FitResult", Codec.results().encode(result, Format.ONE));
    assertThat(((GenericRecord) read.get("model")).get("intercepts"))
        .hasToString(List.copyOf(result.getModel().getIntercepts()).toString());

    result
        .getModel()
        .setPreprocessing(List.of(new FittedStep(PreprocessingType.DETREND, List.of(), List.of())));
    assertThatThrownBy(() -> Codec.results().encode(result, Format.ONE))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("DETREND");
  }

  @Test
  void anOlderFormatLosesFiguresButNeverStages() {
    Codec<FitResult> results = Codec.results();
    List<NamedArrays> stored =
        List.of(
            new NamedArrays(
                "stage",
                Map.of("matrix", List.of(List.of(1.0, 2.0), List.of())),
                Map.of("labels", List.of("a"))));
    FitResult result = Ppls.fit(job);
    result.setFigures(stored);
    assertThat(results.decode(results.encode(result, Format.THREE)).getFigures()).isEqualTo(stored);
    assertThat(results.decode(results.encode(result, Format.TWO)).getFigures()).isNull();

    result.getModel().getDomain().setStages(stored);
    assertThatThrownBy(() -> results.encode(result, Format.TWO))
        .hasMessage("This format's Domain has no stages.");

    result.getModel().setDomain(null);
    result.getModel().setStages(stored);
    assertThat(results.decode(results.encodeAsContainer(result)).getModel().getStages())
        .isEqualTo(stored);
    for (Format older : List.of(Format.ONE, Format.TWO)) {
      assertThatThrownBy(() -> results.encode(result, older))
          .hasMessage("This format's Model has no stages.");
      assertThatThrownBy(() -> results.encodeForRegistry(result, older, 1))
          .hasMessage("This format's Model has no stages.");
    }
  }

  private Format formatWhenCut(byte[] whole) {
    return codec.open(Arrays.copyOf(whole, whole.length - 30), null, null).format();
  }
}
