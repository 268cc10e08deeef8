package io.ppls.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.ppls.Ppls;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A model meets spectra on another grid than its own. */
class GridCasesTest {
  private static final double[] ON_OWN_GRID = {16.529, 10.361, 15.291};
  @TempDir static Path folder;
  private static Path model;

  @BeforeAll
  static void fit() {
    model = folder.resolve("model");
    Run.of("fit", file("23-good.csv"), "-y", "protein", "-o", model).succeeded();
  }

  private static Path file(String name) {
    return Path.of("src/test/resources/cases", name);
  }

  /** A copy of a table with its labels, and those other columns whose numbers are given. */
  private static Path columns(String name, IntStream kept) throws IOException {
    int[] some = IntStream.concat(IntStream.of(0), kept).toArray();
    return Files.write(
        folder.resolve("columns.csv"),
        Files.readAllLines(file(name)).stream()
            .map(line -> line.split(",", -1))
            .map(
                cells ->
                    Arrays.stream(some).mapToObj(j -> cells[j]).collect(Collectors.joining(",")))
            .toList());
  }

  private static double[] values(Run run) {
    return run.succeeded()
        .out()
        .lines()
        .skip(1)
        .mapToDouble(line -> Double.parseDouble(line.substring(line.indexOf(',') + 1)))
        .toArray();
  }

  @ParameterizedTest
  @ValueSource(strings = {"32-rounded.csv", "32-shifted.csv", "32-finer.csv"})
  void spectraAreInterpolatedAndThatIsSaidOnce(String name) {
    Run run = Run.of("predict", model, file(name));
    assertThat(values(run)).containsExactly(ON_OWN_GRID, within(0.06));
    assertThat(run.err()).containsOnlyOnce("interpolated").doesNotContain("coarser", "uneven");
  }

  @Test
  void theDirectionOfAnAxisDoesNotMatter() throws IOException {
    Run own =
        Run.of("predict", model, columns("23-new.csv", IntStream.range(0, 24).map(j -> 24 - j)));
    assertThat(values(own)).containsExactly(ON_OWN_GRID, within(5e-4));
    assertThat(own.err()).isEmpty();
    assertThat(
            values(
                Run.of(
                    "predict",
                    model,
                    columns("32-finer.csv", IntStream.range(0, 52).map(j -> 52 - j)))))
        .containsExactly(values(Run.of("predict", model, file("32-finer.csv"))));
  }

  @Test
  void aCoarserGridGetsAStrongerWarning() throws IOException {
    Path coarser = columns("32-finer.csv", IntStream.range(0, 18).map(j -> 1 + 3 * j));
    assertThat(Run.of("predict", model, coarser).succeeded().err())
        .contains("interpolated", "coarser than the model's", "may be far off");
  }

  @Test
  void anAxisThatFallsShortIsRefusedWithBothRanges() {
    Run refused = Run.of("predict", model, file("32-short.csv"));
    assertThat(refused.status()).isEqualTo(2);
    assertThat(refused.err()).contains("1110 to 1149", "1100.25 to 1146.25");
  }

  @Test
  void noMissingColumnIsBridgedInSilence() throws IOException {
    for (String name : List.of("23-new.csv", "32-shifted.csv", "32-finer.csv")) {
      int count = name.contains("finer") ? 52 : 24;
      for (int lost = 4; lost <= count - 4; lost++) {
        int column = lost;
        Run run =
            Run.of(
                "predict",
                model,
                columns(name, IntStream.rangeClosed(1, count).filter(j -> j != column)));
        assertThat(run.err()).containsPattern("(hole|first) between 11");
      }
    }
    Path thinned =
        columns(
            "23-new.csv", IntStream.rangeClosed(1, 24).filter(j -> j < 8 || j > 16 || j % 2 == 1));
    assertThat(Run.of("predict", model, thinned).err())
        .contains("lacks 5 of", "on the model's grid otherwise");
  }

  @Test
  void evaluateAndCorrectInterpolateToo() throws IOException {
    Path shifted =
        Files.writeString(
            folder.resolve("shifted.csv"),
            Files.readString(file("23-good.csv")).replaceAll("(11\\d\\d)\\.25", "$1.251"));
    Run tested = Run.of("evaluate", model, shifted, "--json").succeeded();
    Run own = Run.of("evaluate", model, file("23-good.csv"), "--json").succeeded();
    assertThat(tested.json().findValue("rmsep").asDouble())
        .isCloseTo(own.json().findValue("rmsep").asDouble(), within(1e-3));
    assertThat(tested.err()).containsOnlyOnce("interpolated");
    assertThat(
            Run.of("correct", model, shifted, "-o", folder.resolve("corrected")).succeeded().err())
        .containsOnlyOnce("interpolated");
  }

  @Test
  void theJavaApiPredictsAsTheCommandDoes() throws IOException {
    List<List<String>> cells =
        Files.readAllLines(file("32-finer.csv")).stream()
            .map(line -> Arrays.stream(line.split(",", -1)).skip(1).toList())
            .toList();
    double[][] rows =
        cells.stream()
            .skip(1)
            .map(row -> row.stream().mapToDouble(Double::parseDouble).toArray())
            .toArray(double[][]::new);
    double[][] predicted = Ppls.predict(Ppls.readModel(model), cells.get(0), rows);
    assertThat(Arrays.stream(predicted).mapToDouble(row -> row[0]).toArray())
        .containsExactly(values(Run.of("predict", model, file("32-finer.csv"))), within(1e-12));
  }
}
