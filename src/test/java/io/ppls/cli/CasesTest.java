package io.ppls.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.ppls.Ppls;
import io.ppls.avro.FitResult;
import io.ppls.avro.Warning;
import io.ppls.records.ResultReader;
import io.ppls.report.Report;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Small files that failed as users' real ones did. LayoutCasesTest has those about layouts. */
class CasesTest {
  @TempDir Path folder;

  private static String file(String name) {
    return "src/test/resources/cases/" + name;
  }

  private Path model() {
    return folder.resolve("model.avro");
  }

  private Run fit(String name, String flags) {
    return Run.of("fit", file(name), List.of(flags.split(" ", -1)), "-o", model()).succeeded();
  }

  private Run predict(String name) {
    return Run.of("predict", model(), file(name)).succeeded();
  }

  private FitResult result() throws IOException {
    return Ppls.readModel(model());
  }

  private List<String> codes() throws IOException {
    return result().getWarnings().stream().map(Warning::getCode).toList();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      01-other-lab-values.csv        | -y fat --smooth                   | 0.5978 | 16 wavelengths, 1100 to 1250; set aside: 'water', 'solids'
      02-numeric-id.csv              | -y fat --smooth                   | 0.5719 | set aside: 'ID'
      03-constant-by-rounding.csv    | -y yield --scale                  | 0.3381 | Selected 4 components
      08-sorted.csv                  | -y protein --preprocess sg:11:2:1 | 0.204  | 50 wavelengths, 700 to 1190
      08-text-sorted-wavelengths.csv | -y protein --preprocess sg:11:2:1 | 0.204  | 50 wavelengths, 700 to 1190
      13-variety-with-number.csv     | -y protein                        | 0.1537 | 24 rows, 16 predictors
      20-unnamed-id-column.csv       | -y protein                        | 0.1537 | 24 rows, 16 predictors
      20-unnamed-id-column.csv       | -y protein -x 1100:1250           | 0.1537 | 24 rows, 16 predictors
      """)
  void theErrorIsThatOfTheRightColumns(String name, String flags, String error, String summary) {
    assertThat(fit(name, flags).out()).contains("  " + error + "  ", summary);
  }

  @Test
  void otherLabValuesAreNamedAndNewSpectraNeedNone() throws IOException {
    assertThat(fit("01-other-lab-values.csv", "-y fat --smooth").err())
        .contains("no part of the spectrum: 'water', 'solids'", "list it in -x");
    assertThat(codes()).contains("OFF_AXIS_COLUMNS").doesNotContain("RESPONSE_GIVEN_AWAY");
    assertThat(predict("01-new-spectra.csv").out().lines()).hasSize(4).startsWith("sample,fat");
  }

  @ParameterizedTest
  @CsvSource({
    "01-other-lab-values.csv, -y fat, RESPONSE_GIVEN_AWAY",
    "02-numeric-id.csv, -y fat, ID_PREDICTOR",
    "04-repeated-scans.csv, -y brix --smooth, REPEATED_SAMPLES"
  })
  void aFalseFigureIsNeverGreen(String name, String flags, String code) throws IOException {
    fit(name, flags);

    assertThat(codes()).contains(code);
    assertThat(result().getSelected().getQ2().get(0)).isGreaterThan(0.9);
    assertThat(Report.html(ResultReader.read(result())))
        .contains("The errors of this model cannot be trusted")
        .doesNotContainPattern("<h1>[^<]*model predicts");
  }

  @Test
  void aNumericIdLabelsTheRowsAndThePredictions() throws IOException {
    fit("02-numeric-id.csv", "-y fat --smooth");

    assertThat(result().getDiagnostics().getRowLabels()).startsWith("1001", "1002");
    assertThat(predict("02-new-spectra.csv").out()).startsWith("ID,fat\n1001,");
  }

  @Test
  void anUnnamedColumnAfterAnEmptyOneLabelsTheRows() throws IOException {
    fit("20-unnamed-id-column.csv", "-y protein");
    assertThat(result().getDiagnostics().getRowLabels()).startsWith("501", "502");
  }

  @Test
  void aColumnThatIsConstantButForRoundingHasNoCoefficient() throws IOException {
    fit("03-constant-by-rounding.csv", "-y yield --scale");
    assertThat(result().getModel().getCoefficients().get(0).get(4)).isEqualTo(0.0);
  }

  @Test
  void groupedScansShowThatTheResponseIsNoise() throws IOException {
    fit("04-repeated-scans.csv", "-y brix --smooth --group-column sample");

    assertThat(result().getSelected().getQ2().get(0)).isCloseTo(-0.84, within(0.005));
    assertThat(codes()).doesNotContain("REPEATED_SAMPLES");
  }

  @Test
  void flatAndFarRowsAreNamedWithoutBeingAskedFor() {
    fit("06-good.csv", "-y protein --preprocess snv");
    assertThat(predict("06-flat-spectrum.csv").err()).contains("flat in row 2,");
    assertThat(predict("07-percent-units.csv").err()).as("SNV undoes the units").isEmpty();

    fit("06-good.csv", "-y protein");
    assertThat(predict("07-percent-units.csv").err())
        .contains("far outside", "rows 1, 2, 3", "percent");
    assertThat(predict("06-good.csv").err()).isEmpty();
  }

  @Test
  void aFlatTrainingRowIsNamed() throws IOException {
    byte[] data =
        (Files.readString(Path.of(file("06-good.csv"))) + "12" + ",0".repeat(16) + "\n")
            .getBytes(UTF_8);
    assertThat(Run.withInput(data, "fit", "-", "-y", "protein").succeeded().err())
        .contains("flat in row 25", "--drop-rows");
  }

  @Test
  void namesThatAreOneNumberMatchAndShowInTheirShortestForm() throws IOException {
    fit("09-17-digit-headers.xlsx", "-y protein");
    assertThat(result().getModel().getPredictors()).startsWith("3921.5713");
    assertThat(predict("09-same-table.csv").out().lines()).hasSize(25);

    assertThat(fit("09-17-digit-headers.xlsx", "-y protein --exclude 3921.5713").out())
        .contains("15 predictors");
  }

  @Test
  void anInfiniteValueIsDroppedLikeAGap() {
    Run run = fit("14-inf.csv", "-y protein --missing DROP_ROWS");

    assertThat(run.out()).contains("23 rows");
    assertThat(run.err()).contains("1 of 24 rows have missing or infinite values");
  }

  @ParameterizedTest
  @CsvSource({"15-one-far-value.csv, 0.89", "15-skewed-spline.csv, 0.97"})
  void crowdedKnotsAreOfferedQuantiles(String name, double q2) throws IOException {
    assertThat(fit(name, "-y y --splines").err()).contains("same two knots", "--knots QUANTILES");

    fit(name, "-y y --splines --knots QUANTILES");
    assertThat(result().getSelected().getQ2().get(0)).isGreaterThan(q2);
    assertThat(codes()).doesNotContain("CROWDED_KNOTS");
  }

  @Test
  void textWithFewValuesIsOfferedAsACategory() throws IOException {
    assertThat(fit("16-category.csv", "-y y --splines").err())
        .contains("--categories")
        .doesNotContain("row labels");

    fit("16-category.csv", "-y y --splines --categories soil");
    assertThat(result().getSelected().getQ2().get(0)).isGreaterThan(0.99);
  }

  @ParameterizedTest
  @ValueSource(strings = {"42-numbered-rows.csv", "42-numbered-columns.csv"})
  void numbersLabelThePredictionsUnderAnyTitle(String name) {
    fit("23-good.csv", "-y protein");

    assertThat(predict(name).out().lines().skip(1).map(line -> line.substring(0, 9)))
        .containsExactly("5107,16.5", "3922,10.3", "4480,15.2");
  }

  @Test
  void sampleNumbersAboveAnAxisAreNoPredictor() throws IOException {
    String columns = Files.readString(Path.of(file("42-numbered-columns.csv"))) + "y,1,2,4\n";

    assertThat(Run.withInput(columns.getBytes(UTF_8), "fit", "-", "-y", "y").succeeded().out())
        .contains("3 rows, 24 predictors");
  }
}
