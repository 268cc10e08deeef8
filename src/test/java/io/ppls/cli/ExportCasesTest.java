package io.ppls.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The spectra of 23-good.csv and 23-new.csv, as instruments export them. */
class ExportCasesTest {
  @TempDir static Path models;

  private static String file(String name) {
    return "src/test/resources/cases/" + name;
  }

  @BeforeAll
  static void fit() {
    for (String name : List.of("23-good.csv", "39-reflectance.csv")) {
      Run.of("fit", file(name), "-y", "protein", "-o", models.resolve(name)).succeeded();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          25-no-brackets.dx  | 24 rows
          26-comma-values.dx | decimal comma in ##CONCENTRATIONS
          27-mixed-units.dx  | converted from 'g/kg' to '%' in block 1 ('S01'), block 5
          """)
  void concentrationsAreReadWholeAndInOneUnit(String name, String said) {
    Run fit = Run.of("fit", file(name), "-y", "protein").succeeded();
    assertThat(fit.out()).contains("  0.1629  ");
    assertThat(fit.out() + fit.err()).contains(said);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          34-columns             | 16.529 10.361        | column 4 of 4 ('Absorbance')
          34-columns/N1.txt      | 16.529               | column 4 of 4 ('Absorbance')
          34-columns/N2.txt      | 10.361               | column 5 of 5 ('abs')
          35-two-rows            | 16.529 10.361 15.291 | ``
          36-nul-padding.txt     | 16.529               | one spectrum
          37-commas-xydata.jdx   | 16.529               | decimal marks
          37-commas-xypoints.jdx | 16.529               | decimal marks
          38-repeated-x.jdx      | 16.529               | repeats 1122.25
          40-overlap             | 16.529 10.361 15.291 | from 1115.25 to 1118.25 and from 1133.25
          40-overlap/N1.txt      | 16.529               | overlaps itself
          """)
  void anExportPredictsAsTheTableDoes(String name, String expected, String warning) {
    Run run = predict("23-good.csv", file(name));
    assertThat(predictions(run))
        .containsExactly(
            Arrays.stream(expected.split(" ")).mapToDouble(Double::parseDouble).toArray(),
            within(0.0005));
    assertThat(run.err()).contains(warning);
  }

  @Test
  void shiftedScansAreInterpolatedWithOneWarning() {
    Run run = predict("23-good.csv", file("33-scans"));
    assertThat(predictions(run))
        .containsExactly(predictions(predict("23-good.csv", file("23-new.csv"))), within(0.003));
    assertThat(run.err()).containsOnlyOnce("interpolated").doesNotContain("coarser");
  }

  @ParameterizedTest
  @ValueSource(strings = {"39-leaf.sig", "39-leaf.sed"})
  void aFieldSpectrometersFileGivesItsReflectance(String name, @TempDir Path folder)
      throws IOException {
    Files.copy(Path.of(file(name)), folder.resolve(name));
    for (Object data : List.of(file(name), folder)) {
      Run run = predict("39-reflectance.csv", data);
      assertThat(predictions(run)).containsExactly(new double[] {16.499}, within(0.0005));
      assertThat(run.err()).contains("column 4 of 4");
    }
  }

  @Test
  void filesInAnotherUnitAreNamed() {
    Run run =
        Run.of("fit", file("44-scans"), "--reference", file("23-reference.csv"), "-y", "protein");
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains("'%T' in 'S02.txt', 'S05.txt', 'S08.txt', 'S11.txt'; 'Abs' in");
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.35})
  void aFolderFitsAsItsTableDoes(double shift, @TempDir Path folder) throws IOException {
    List<String> table = Files.readAllLines(Path.of(file("23-spectra.csv")));
    String[] axis = table.get(0).split(",", -1);
    for (int row = 1; row < table.size(); row++) {
      String[] cells = table.get(row).split(",", -1);
      StringBuilder text = new StringBuilder("Lamp: on\nWavelength;Dark;Reference;Absorbance\n");
      for (int j = 1; j < axis.length; j++) {
        double position = Double.parseDouble(axis[j]) + (row == 1 ? shift : 0);
        text.append(position).append(";900;50000;").append(cells[j]).append('\n');
      }
      Files.writeString(folder.resolve(cells[0] + ".txt"), text);
    }
    Run fit =
        Run.of("fit", folder, "--reference", file("23-reference.csv"), "-y", "protein").succeeded();
    assertThat(fit.out()).contains("24 rows", "24 predictors");
    assertThat(fit.out() + fit.err())
        .contains(shift == 0 ? "  0.1629  " : "onto that of 'S02.txt'");
  }

  private static Run predict(String model, Object data) {
    return Run.of("predict", models.resolve(model), data).succeeded();
  }

  private static double[] predictions(Run run) {
    return run.out()
        .lines()
        .skip(1)
        .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(',') + 1)))
        .toArray();
  }
}
