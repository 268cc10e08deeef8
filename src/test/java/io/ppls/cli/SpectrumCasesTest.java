package io.ppls.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.ppls.Ppls;
import io.ppls.avro.FitResult;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Which columns of a table are a spectrum, and whether its rows have one unit. */
class SpectrumCasesTest {
  @TempDir Path folder;

  private Run fit(String name, String flags) {
    return Run.of(
        "fit",
        "src/test/resources/cases/" + name,
        "-o",
        folder.resolve("model"),
        List.of(flags.split(" ")));
  }

  private FitResult result() throws IOException {
    return Ppls.readModel(folder.resolve("model"));
  }

  @Test
  void aSoftSensorGetsAllItsColumns() throws IOException {
    Run run = fit("24-process-tags.csv", "-y yield --auto").succeeded();
    assertThat(run.out()).contains("13 predictors").doesNotContain("wavelengths");
    assertThat(result().getSelected().getQ2().get(0)).isCloseTo(0.99, within(0.005));
    assertThat(run.err())
        .contains("'TT101:TT110' were taken for separate measurements", "--spectrum");
  }

  @Test
  void aNoisySpectrumIsOneAndTheLabValueBesideItIsNamed() throws IOException {
    Run run = fit("31-noisy.csv", "-y protein --smooth").succeeded();
    assertThat(result().getModel().getPredictors()).hasSize(24).doesNotContain("nitrogen");
    assertThat(result().getSelected().getRmse().get(0)).isCloseTo(1.381, within(5e-4));
    assertThat(run.err()).contains("no part of the spectrum: 'nitrogen'", "--no-spectrum");
    assertThat(fit("31-noisy.csv", "-y protein").succeeded().err())
        .contains("Used as predictors, though no part of the spectrum: 'nitrogen'");
  }

  @Test
  void theUserOverrulesTheGuessEitherWay() throws IOException {
    Run named = fit("24-process-tags.csv", "-y yield --smooth --spectrum TT*").succeeded();
    assertThat(result().getModel().getPredictors()).hasSize(10);
    assertThat(named.err()).contains("no part of the spectrum: 'FT201', 'PT301', 'pH'");

    Run none = fit("31-noisy.csv", "-y protein --smooth --no-spectrum").succeeded();
    assertThat(result().getModel().getPredictors()).hasSize(25);
    assertThat(result().getSelected().getRmse().get(0)).isCloseTo(0.2868, within(5e-5));
    assertThat(none.err()).doesNotContain("spectrum");
  }

  @Test
  void aSpectrumThatCannotBeOneIsRefused() {
    assertThat(fit("24-process-tags.csv", "-y yield --spectrum FT201,pH").err())
        .contains("--spectrum names columns that form no axis");
    assertThat(fit("24-process-tags.csv", "-y yield --spectrum TT* --no-spectrum").err())
        .contains("contradict each other");
  }

  @Test
  void rowsInOtherUnitsAreNamed() {
    for (String flags : List.of("-y protein", "-y protein --preprocess snv")) {
      assertThat(fit("44-mixed.csv", flags).succeeded().err())
          .contains("mix units", "rows 2 ('S02'), 5 ('S05'), 8 ('S08')", "23 ('S23') are unlike");
    }
    assertThat(fit("23-good.csv", "-y protein").succeeded().err()).doesNotContain("units");
  }

  @Test
  void aRangeOffTheAxisIsToldWhereTheAxisRuns() {
    Run refused = fit("23-good.csv", "-y protein -x 3000:4000");
    assertThat(refused.status()).isEqualTo(1);
    assertThat(refused.err()).contains("The axis runs from 1100.25 to 1146.25");
  }
}
