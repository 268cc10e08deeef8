package io.ppls.spec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.ppls.Ppls;
import io.ppls.avro.FileFormat;
import io.ppls.avro.FitJob;
import io.ppls.avro.FitResult;
import io.ppls.avro.PreprocessingStep;
import io.ppls.error.ErrorCode;
import io.ppls.error.JobException;
import io.ppls.preprocessing.Step;
import io.ppls.preprocessing.StepType;
import io.ppls.source.Dialects;
import io.ppls.testing.Jobs;
import io.ppls.testing.Sample;
import io.ppls.wire.Codec;
import java.util.List;
import java.util.Map;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Steps and options that a job gives by name are either understood or refused. */
class NamedOptionsTest {
  private final Sample spectra = Sample.spectra(1, 20, 30, 0.01);

  @Test
  void aStepGivenByNameIsTheSameStep() {
    FitResult plain =
        spectra.fit("'preprocessing': [{'type': 'SAVITZKY_GOLAY', 'window': 5, 'derivative': 1}]");
    FitResult named =
        spectra.fit(
            "'preprocessing': [{'type': 'NAMED', 'name': 'savitzky-golay', 'window': 5, 'options': {'derivative': 1}}]");

    assertThat(named.getModel()).hasToString(plain.getModel().toString());
    assertThat(named.getProvenance().getSpec()).isEqualTo(plain.getProvenance().getSpec());
  }

  @ParameterizedTest
  @EnumSource(StepType.class)
  void everyStepSurvivesAMessageWithItsOptions(StepType type) {
    Step step = new Step(type, Map.of());
    FitJob job = Jobs.quick("job");
    job.getSpec().setPreprocessing(List.of(StepChoice.spec(type, step.options())));
    Codec<FitJob> codec = Codec.jobs();

    FitJob read = codec.decode(codec.encode(job, codec.formatNeededBy(job)));

    assertThat(read.getSpec()).isEqualTo(job.getSpec());
    assertThat(StepChoice.inWords(read.getSpec().getPreprocessing().get(0)))
        .isEqualTo(step.inWords());
  }

  @Test
  void anOptionWithoutAFieldIsWrittenByName() {
    PreprocessingStep step =
        StepChoice.spec(StepType.SAVITZKY_GOLAY, Map.of("window", 5.0, "gap", 2.5));

    assertThat(step.getWindow()).isEqualTo(5);
    assertThat(step.getOptions()).isEqualTo(Map.of("gap", 2.5));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          {'type': 'NAMED', 'name': 'WAVELET'}                         | 'WAVELET'. Use one of SNV, MSC, SAVITZKY_GOLAY
          {'type': 'NAMED', 'name': 'STRETCH'}                         | Use one of SNV
          {'type': 'NAMED'}                                            | preprocessing.name is ''
          {'type': 'SNV', 'name': 'MSC'}                               | applies only to the type NAMED
          {'type': 'SNV', 'options': {'gap': 1}}                       | 'gap', which this version
          {'type': 'SNV', 'options': {'window': 5}}                    | applies only to SAVITZKY_GOLAY
          {'type': 'DETREND', 'degree': 1, 'options': {'degree': 1}}   | Give it once
          {'type': 'DETREND', 'options': {'degree': 1.5}}              | Use a whole number
          {'type': 'DETREND', 'options': {'degree': true}}             | options.degree must be a number
          {'type': 'DETREND', 'options': [1]}                          | options must be an object
          """)
  void aWrongStepIsRefused(String step, String message) {
    assertRefused(
        () -> spectra.fit("'preprocessing': [" + step + "]"), ErrorCode.INVALID_SPEC, message);
  }

  @Test
  void anUnknownOptionOrTableIsRefusedByName() {
    assertRefused(
        () -> spectra.fit("'options': {'sparse': true}"),
        ErrorCode.INVALID_SPEC,
        "spec.options has 'sparse', which this version of ppls does not know. Upgrade the worker, or remove it.");

    FitJob job = Jobs.quick("job");
    job.setOptions(Map.of("colour", "red"));
    assertThat(Ppls.fit(job).getError().getMessage()).startsWith("options has 'colour'");
    job.setOptions(null);
    job.setTables(Map.of("blanks", job.getData()));
    assertThat(Ppls.fit(job).getError().getMessage()).startsWith("tables has 'blanks'");

    FileFormat format = new FileFormat();
    format.setOptions(Map.of("quote", "'"));
    assertRefused(() -> Dialects.of(format), ErrorCode.INVALID_DATA, "format.options has 'quote'");
  }

  @Test
  void emptyMapsAskForNothing() {
    FitJob job = Jobs.quick("job");
    job.setOptions(Map.of());
    job.setTables(Map.of());
    job.getSpec().setOptions(Map.of());

    assertThat(Ppls.fit(job).getSelected().getRmse()).containsExactly(Jobs.quickRmse());
  }

  private static void assertRefused(ThrowingCallable call, ErrorCode code, String message) {
    assertThatThrownBy(call)
        .hasMessageContaining(message)
        .isInstanceOfSatisfying(JobException.class, e -> assertThat(e.code()).isEqualTo(code));
  }
}
