package io.ppls.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.ppls.Ppls;
import io.ppls.avro.NamedArrays;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Format 3 has a model file of every kind, each beside what its release predicted for rows.csv.
 * Never edit them.
 */
class StoredModelsTest {
  private static final Path FOLDER = Path.of("src/test/resources/formats/3");

  static List<Path> models() throws IOException {
    try (Stream<Path> files = Files.list(FOLDER)) {
      return files.filter(file -> file.toString().endsWith(".avro")).sorted().toList();
    }
  }

  @ParameterizedTest
  @MethodSource("models")
  void eachGivesItsStoredPredictionsIntervalsAndNovelty(Path model) throws IOException {
    String stored = Files.readString(Path.of(model.toString().replace(".avro", ".csv")));
    List<String> interval = stored.contains("_lower") ? List.of("--interval", "0.9") : List.of();

    String[] cells =
        cells(
            Run.of("predict", model, FOLDER.resolve("rows.csv"), "--novelty", interval)
                .succeeded()
                .out());

    String[] expected = cells(stored);
    assertThat(cells).hasSameSizeAs(expected);
    for (int i = 0; i < cells.length; i++) {
      if (expected[i].matches("-?\\d.*")) {
        assertThat(Double.parseDouble(cells[i]))
            .isCloseTo(Double.parseDouble(expected[i]), within(1e-9));
      } else {
        assertThat(cells[i]).isEqualTo(expected[i]);
      }
    }
  }

  @ParameterizedTest
  @MethodSource("models")
  void eachCanBeTestedAndReported(Path model, @TempDir Path folder) {
    Path page = folder.resolve("report.html");

    Run.of("evaluate", model, FOLDER.resolve("rows.csv")).succeeded();
    Run.of("report", model, "-o", page).succeeded();

    assertThat(page).content().contains("<h1>");
  }

  @Test
  void togetherTheyHoldEveryStage() throws IOException {
    List<NamedArrays> stages = new ArrayList<>();
    for (Path model : models()) {
      stages.addAll(
          Objects.requireNonNullElse(Ppls.readModel(model).getModel().getStages(), List.of()));
    }

    assertThat(stages)
        .extracting(NamedArrays::getName)
        .contains(
            "fill", "select", "rank", "expand", "kernel", "laplacian", "softmax", "linear", "sum")
        .contains("SNV", "MSC", "EMSC", "SAVITZKY_GOLAY", "DETREND", "ALS_BASELINE", "ABSORBANCE");
  }

  private static String[] cells(String csv) {
    return csv.strip().split(",|\\R", -1);
  }
}
