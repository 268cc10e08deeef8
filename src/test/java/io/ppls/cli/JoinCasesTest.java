package io.ppls.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Spectra get their own reference values, or the fit is refused with the flag that pairs them. */
class JoinCasesTest {
  private static final Path CASES = Path.of("src/test/resources/cases");

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          23-spectra.csv | 28-prefixed.csv   |                      | 'S01' was taken for 'LAB-S01'
          23-spectra.csv | 28-suffixed.csv   |                      | 'S01' was taken for 'S01_dry'
          29-spectra.csv | 29-both-years.csv | --join=sample,year   | and by 'year'
          30-spectra.csv | 30-reference.csv  | --join=name          | its 'name'
          23-spectra.csv | 45-no-header.csv  |                      | has no header
          23-spectra.csv | 46-duplicates.csv | --average-references | repeats (12)
          """)
  void theRightRowsArePaired(String spectra, String reference, String flag, String warning)
      throws IOException {
    Run run = fit(spectra, CASES.resolve(reference), flag).succeeded();
    assertThat(run.json().at("/selected/rmse/0").asDouble()).isCloseTo(0.1629, within(5e-5));
    assertThat(run.json().at("/model/predictors")).hasSize(24);
    assertThat(run.out()).contains(warning);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          29-spectra.csv | 29-reference.csv  | 'year' for 8 of 24 | --join sample,year
          29-spectra.csv | 29-both-years.csv | both labelled '17' | --join sample,year
          30-spectra.csv | 30-reference.csv  | running number 'No' | 'name'
          23-spectra.csv | 46-duplicates.csv | both labelled      | --average-references
          """)
  void aDoubtfulPairingIsRefused(String spectra, String reference, String cause, String remedy) {
    Run run = fit(spectra, CASES.resolve(reference), null);
    assertThat(run.status()).isNotZero();
    assertThat(run.out() + run.err()).contains(cause, remedy);
  }

  @Test
  void aWorkbookWithoutAHeaderServesToo() throws IOException {
    Path file = folder.resolve("lab.xlsx");
    List<String> lines = Files.readAllLines(CASES.resolve("45-no-header.csv"));
    try (OutputStream out = Files.newOutputStream(file);
        Workbook workbook = new Workbook(out, "test", "1.0")) {
      Worksheet sheet = workbook.newWorksheet("Lab");
      for (int row = 0; row < lines.size(); row++) {
        String[] cells = lines.get(row).split(",", -1);
        sheet.value(row, 0, cells[0]);
        sheet.value(row, 1, Double.parseDouble(cells[1]));
      }
    }
    assertThat(
            fit("23-spectra.csv", file, null).succeeded().json().at("/selected/rmse/0").asDouble())
        .isCloseTo(0.1629, within(5e-5));
  }

  private static Run fit(String spectra, Path reference, String flag) {
    return Run.of(
        Stream.of(
                "fit",
                CASES.resolve(spectra),
                "--reference",
                reference,
                "-y",
                "protein",
                "--json",
                flag)
            .filter(Objects::nonNull)
            .toArray());
  }
}
