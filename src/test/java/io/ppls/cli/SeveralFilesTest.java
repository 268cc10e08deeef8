package io.ppls.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Several files are one table, and the report's command reads them again. */
class SeveralFilesTest {
  private static final Path CASES = Path.of("src/test/resources/cases");
  private static final String RMSECV = "  0.1629  ";

  @TempDir Path folder;

  private static List<String> good() throws IOException {
    return Files.readAllLines(CASES.resolve("23-good.csv"));
  }

  /** Writes some of the good rows, with each line altered. */
  private Path part(String name, int from, int to, UnaryOperator<String> change)
      throws IOException {
    List<String> lines = good();
    Files.createDirectories(folder.resolve(name).getParent());
    return Files.write(
        folder.resolve(name),
        Stream.concat(Stream.of(lines.get(0)), lines.subList(from, to).stream())
            .map(change)
            .toList());
  }

  private Path first() throws IOException {
    return part("a.csv", 1, 13, line -> line);
  }

  private static String reversed(String line) {
    List<String> cells = Arrays.asList(line.split(",", -1));
    Collections.reverse(cells);
    return String.join(",", cells);
  }

  @Test
  void columnsAreMatchedByNameAndEachFileKeepsItsDecimalMark() throws IOException {
    Path second =
        part(
            "b.csv",
            13,
            25,
            line -> reversed(line).replace(',', ';').replace('.', ',').toUpperCase(Locale.ROOT));

    Run run = Run.of("fit", first(), second, "-y", "protein").succeeded();

    assertThat(run.out()).contains(RMSECV, "24 rows, 24 predictors");
    assertThat(run.err().lines())
        .singleElement()
        .asString()
        .endsWith("'sample' (row labels), 'file' (file names).");
  }

  @Test
  void theFileColumnGroupsTheRowsAndChoosesTestRows() throws IOException {
    Path second = part("b.csv", 13, 19, line -> line);
    Path third = part("c.csv", 19, 25, line -> line);
    Path model = folder.resolve("model");
    Run.of("fit", first(), second, "-y", "protein", "-o", model).succeeded();
    JsonNode alone = Run.of("evaluate", model, third, "--json").succeeded().json().get("responses");

    for (Object name : List.of("c.csv", third)) {
      assertThat(
              Run.of("evaluate", model, first(), third, "--test-rows", "file=" + name, "--json")
                  .succeeded()
                  .json()
                  .get("responses"))
          .isEqualTo(alone);
      assertThat(
              Run.of(
                      "fit",
                      first(),
                      second,
                      third,
                      "-y",
                      "protein",
                      "--test-rows",
                      "file=" + name,
                      "--json")
                  .succeeded()
                  .json()
                  .findValue("rmsep"))
          .isEqualTo(alone.findValue("rmsep"))
          .isNotNull();
    }
    assertThat(
            Run.of("fit", first(), second, third, "-y", "protein", "--group-column", "file")
                .succeeded()
                .out())
        .contains("3 ", "file");
  }

  @Test
  void filesOfOneNameAreToldApartByTheirFolders() throws IOException {
    Path other = part("2025/a.csv", 13, 25, line -> line);

    assertThat(
            Run.of("fit", first(), other, "-y", "protein", "--test-rows", "file=" + other)
                .succeeded()
                .out())
        .contains("12 rows");
    assertThat(Run.of("fit", first(), first(), "-y", "protein").err()).contains("named twice");
  }

  @Test
  void anotherGridIsInterpolatedOntoTheFirst() throws IOException {
    Path shifted =
        part(
            "b.csv",
            13,
            25,
            line -> line.startsWith("sample") ? line.replace(".25", ".2501") : line);

    Run run = Run.of("fit", first(), shifted, "-y", "protein").succeeded();

    assertThat(run.out()).contains(RMSECV, "24 rows, 24 predictors");
    assertThat(run.err()).containsOnlyOnce("interpolated").contains("'b.csv'", "the first file's");
  }

  @Test
  void aWiderAxisIsCutAndANarrowerOneRefused() throws IOException {
    Path wider =
        part("b.csv", 13, 25, line -> line + (line.startsWith("sample") ? ",1148.25" : ",0.3"));

    Run run = Run.of("fit", first(), wider, "-y", "protein").succeeded();

    assertThat(run.out()).contains(RMSECV);
    assertThat(run.err()).contains("Left out", "1148.25");
    assertThat(Run.of("fit", wider, first(), "-y", "protein").err())
        .contains("Error: In 'a.csv'", "1146.25", "1148.25");
  }

  @Test
  void faultsAndMissingColumnsAreNamedWithTheirFile() throws IOException {
    Path faulty = part("b.csv", 13, 25, line -> line.replaceFirst("^(S15),[^,]*", "$1,n.d."));
    Path renamed = part("c.csv", 13, 25, line -> line.replace("protein", "crude"));

    assertThat(Run.of("fit", first(), faulty, "-y", "protein").err())
        .contains("Row 3 (line 4) of 'b.csv'", "'n.d.'");
    assertThat(
            Run.of("fit", first(), renamed, "-y", "protein", "--smooth", "--missing", "DROP_ROWS")
                .err())
        .contains("In 'c.csv': There is no column 'protein'");
  }

  @Test
  void oneReferenceServesAllFilesAndTheReportRepeatsTheFit() throws IOException {
    UnaryOperator<String> withoutResponse = line -> line.replaceFirst(",[^,]*", "");
    Path model = folder.resolve("model");
    List<Object> files =
        List.of(
            part("a.csv", 1, 13, withoutResponse),
            part(
                "b.csv",
                13,
                25,
                line -> withoutResponse.apply(line).replace(',', ';').replace('.', ',')));
    Run.of(
            "fit",
            files,
            "--reference",
            CASES.resolve("23-reference.csv"),
            "--join",
            "sample",
            "--number-duplicates",
            "-y",
            "protein",
            "-o",
            model)
        .succeeded();
    Run.of("report", model, "-o", folder.resolve("page")).succeeded();

    String command = RepeatCommandTest.block(folder.resolve("page"), "command");

    assertThat(command).contains("--join sample", "--number-duplicates");
    assertThat(
            Run.of(List.of(command.substring("ppls ".length()).split(" ", -1))).succeeded().out())
        .contains(RMSECV);
  }
}
