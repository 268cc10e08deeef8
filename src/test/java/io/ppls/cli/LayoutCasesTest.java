package io.ppls.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The same samples, however they are laid out, give the same model and predictions. */
class LayoutCasesTest {
  private static final Path CASES = Path.of("src/test/resources/cases");
  private static final Path GOOD = CASES.resolve("06-good.csv");
  private static final Path SPECTRA = CASES.resolve("10-spectra.csv");
  private static final Path REFERENCE = CASES.resolve("10-reference.csv");

  @TempDir Path folder;

  @Test
  void samplesInColumnsAreDetected() throws IOException {
    Path file = CASES.resolve("05-spectra-in-columns.csv");
    Path model = folder.resolve("model");
    Path upright = write("upright.csv", transpose(cells(file)));
    Run detected = fit(file, "-y", "protein", "--smooth", "-o", model);
    assertThat(detected.json().at("/model/predictors")).hasSize(24);
    assertThat(detected.out()).contains("--transposed");
    assertThat(rmse(detected))
        .isEqualTo(rmse(fit(upright, "-y", "protein", "--smooth")))
        .isEqualTo(rmse(fit(file, "-y", "protein", "--smooth", "--transposed")));

    List<List<String>> spectra = new ArrayList<>(cells(file));
    spectra.remove(1);
    Run predicted = Run.of("predict", model, write("new.csv", spectra)).succeeded();
    assertThat(predicted.out())
        .hasLineCount(21)
        .isEqualTo(Run.of("predict", model, upright).out().replace("wavelength", "sample"));
    assertThat(predicted.err()).contains("--transposed");
  }

  @Test
  void aReferenceIsJoinedOnTheSharedColumn() throws IOException {
    Run run = fit(SPECTRA, "--reference", REFERENCE, "-y", "protein");
    assertIsTheGoodModel(run);
    assertThat(run.out()).contains("matched by 'sample'");
    assertThat(
            Run.of("fit", SPECTRA, "--reference", REFERENCE, "-y", "protein", "--join", "lot")
                .err())
        .contains("--join names 'lot'");
    assertThat(Run.of("fit", SPECTRA, "--join", "sample", "-y", "protein").err())
        .contains("Add --reference");
  }

  @Test
  void aMissingHeaderLosesNoRow() throws IOException {
    Path file = CASES.resolve("11-no-header.csv");
    Path model = folder.resolve("model");
    Run detected = fit(file, "-y", "17", "-o", model);
    assertIsTheGoodModel(detected);
    assertThat(detected.out()).contains("--no-header");
    assertIsTheGoodModel(fit(file, "-y", "17", "--no-header"));
    Path turned = write("turned.csv", transpose(cells(file)));
    assertIsTheGoodModel(fit(turned, "-y", "17", "--no-header", "--transposed"));
    assertThat(Run.of("predict", model, file).succeeded().out())
        .hasLineCount(25)
        .isEqualTo(Run.of("predict", model, turned, "--no-header", "--transposed").out());
    for (String value : List.of("15.44", "11.29", "protein")) {
      Run refused = Run.of("fit", file, "-y", value);
      assertThat(refused.status()).isEqualTo(2);
      assertThat(refused.err()).contains("--no-header");
    }
  }

  @Test
  void aRowOfTypesIsSkipped() throws IOException {
    Run run = fit(CASES.resolve("12-type-row.csv"), "-y", "protein");
    assertIsTheGoodModel(run);
    assertThat(run.out()).contains("Skipped line 2", "'float'");
  }

  @Test
  void aSecondAxisIsNotPredicted() throws IOException {
    Run run = predict("18-two-header-rows.csv");
    assertThat(run.out()).hasLineCount(4).startsWith("sample,protein\nS1,15.25");
    assertThat(run.err()).contains("a second axis");
  }

  @Test
  void twoColumnsAreOneSpectrum() throws IOException {
    List<String> lines = predict("19-one-spectrum.txt").out().lines().toList();
    assertThat(lines).hasSize(2);
    assertThat(Double.parseDouble(lines.get(1))).isCloseTo(15.258, within(5e-4));
  }

  @Test
  void aCoverSheetIsPassedOver() throws IOException {
    Run run = fit(CASES.resolve("21-cover-sheet.xlsx"), "-y", "protein");
    assertIsTheGoodModel(run);
    assertThat(run.out()).contains("Read the sheet 'Data'");
  }

  @Test
  void anAssumedEncodingIsNamed() throws IOException {
    assertThat(predict("22-gbk-labels.csv").err()).contains("Windows-1252", "--encoding");
    Run named = predict("22-gbk-labels.csv", "--encoding", "GBK");
    assertThat(named.out()).contains("小麦一");
    assertThat(named.err()).doesNotContain("Windows-1252");
  }

  @Test
  void theLaboratorysSheetIsJoinedAndNeverFittedAlone() throws IOException {
    Path book = folder.resolve("book.xlsx");
    try (OutputStream out = Files.newOutputStream(book);
        Workbook workbook = new Workbook(out, "test", "1.0")) {
      fill(workbook.newWorksheet("Spectra"), cells(SPECTRA));
      fill(workbook.newWorksheet("Lab"), cells(REFERENCE));
    }
    String advice = "--sheet 'Spectra' --reference-sheet 'Lab'";
    assertThat(Run.of("fit", book, "-y", "protein").err()).contains(advice);
    assertThat(Run.of("fit", book, "-y", "protein", "--sheet", "Spectra").err()).contains(advice);
    assertIsTheGoodModel(fit(book, "-y", "protein", "--reference-sheet", "Lab"));
    assertIsTheGoodModel(fit(book, "-y", "protein", "--reference", book));
    assertThat(Run.of("fit", SPECTRA, "-y", "protein", "--reference-sheet", "Lab").err())
        .contains("Name the file with --reference");
  }

  @Test
  void ofTwoSheetsWithTheResponseTheOneWithTheSpectraIsRead() throws IOException {
    Path book = folder.resolve("book.xlsx");
    try (OutputStream out = Files.newOutputStream(book);
        Workbook workbook = new Workbook(out, "test", "1.0")) {
      fill(workbook.newWorksheet("Lab"), cells(REFERENCE));
      fill(workbook.newWorksheet("All"), cells(GOOD));
    }
    assertIsTheGoodModel(fit(book, "-y", "protein"));
  }

  @Test
  void aReferencesOtherValuesArePredictorsOnlyIfNamed() throws IOException {
    Path lab =
        write(
            "lab.csv",
            cells(REFERENCE).stream()
                .map(row -> List.of(row.get(0), row.get(1), row.get(1).replace("protein", "total")))
                .toList());
    assertIsTheGoodModel(fit(SPECTRA, "--reference", lab, "-y", "protein"));
    assertThat(
            fit(SPECTRA, "--reference", lab, "-y", "protein", "-x", "total")
                .json()
                .at("/model/predictors/0")
                .asText())
        .isEqualTo("total");
  }

  @Test
  void aFolderOfSpectraIsATable() throws IOException {
    Path scans = Files.createDirectory(folder.resolve("scans"));
    List<List<String>> table = cells(SPECTRA);
    for (List<String> row : table.subList(1, table.size())) {
      List<List<String>> points = new ArrayList<>(transpose(List.of(table.get(0), row)));
      points.set(0, List.of("nm", "Absorbance"));
      write("scans/" + row.get(0) + ".csv", points);
    }
    Files.writeString(scans.resolve("readme.txt"), "Wheat, measured in May.\n");
    Files.write(scans.resolve(".DS_Store"), new byte[9]);
    Path reference = Files.copy(REFERENCE, scans.resolve("lab.csv"));

    Run run = fit(scans, "--reference", reference, "-y", "protein");
    assertIsTheGoodModel(run);
    assertThat(run.out()).contains("'.DS_Store', 'lab.csv', 'readme.txt'");
    assertThat(Run.of("predict", goodModel(), scans).succeeded().out())
        .hasLineCount(25)
        .startsWith("sample,protein\n101,15.25");
    assertThat(
            Run.of("fit", scans, "--reference", reference, "-y", "protein", "-o", reference).err())
        .contains("would overwrite");
  }

  private Run predict(String name, String... flags) {
    return Run.of("predict", goodModel(), CASES.resolve(name), List.of(flags)).succeeded();
  }

  private Path goodModel() {
    Path model = folder.resolve("good");
    fit(GOOD, "-y", "protein", "-o", model);
    return model;
  }

  private static void assertIsTheGoodModel(Run run) throws IOException {
    assertThat(run.json().at("/model/predictors")).hasSize(16);
    assertThat(rmse(run)).isCloseTo(0.1537, within(5e-5));
  }

  private static Run fit(Path data, Object... flags) {
    return Run.of("fit", data, "--json", List.of(flags)).succeeded();
  }

  private static double rmse(Run run) throws IOException {
    return run.json().at("/selected/rmse/0").asDouble(Double.NaN);
  }

  private static List<List<String>> cells(Path file) throws IOException {
    return Files.readAllLines(file).stream().map(line -> List.of(line.split(",", -1))).toList();
  }

  private static List<List<String>> transpose(List<List<String>> rows) {
    return IntStream.range(0, rows.get(0).size())
        .mapToObj(column -> rows.stream().map(row -> row.get(column)).toList())
        .toList();
  }

  private Path write(String name, List<List<String>> rows) throws IOException {
    return Files.write(
        folder.resolve(name), rows.stream().map(row -> String.join(",", row)).toList());
  }

  private static void fill(Worksheet sheet, List<List<String>> rows) {
    for (int row = 0; row < rows.size(); row++) {
      for (int column = 0; column < rows.get(row).size(); column++) {
        sheet.value(row, column, rows.get(row).get(column));
      }
    }
  }
}
