package io.ppls.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.ppls.Ppls;
import io.ppls.avro.FitResult;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Saved models that gave wrong answers in silence, and a response that is no number. */
class ModelCasesTest {
  @TempDir Path folder;

  private static String file(String name) {
    return "src/test/resources/cases/" + name;
  }

  @Test
  void anUnseenLevelIsOutsideTheModelAndItsIntervalSpansTheKnownLevels() throws IOException {
    Path model = folder.resolve("model");
    Run.of(
            "fit",
            file("41-category.csv"),
            "-y",
            "yield",
            "--categories",
            "soil",
            "--scale",
            "-o",
            model)
        .succeeded();
    List<String> given = Files.readAllLines(Path.of(file("41-new.csv")));
    String peat = given.stream().filter(line -> line.contains("peat")).findFirst().orElseThrow();
    List<String> levels = Ppls.readModel(model).getModel().getCategories().get(0).getLevels();
    Path rows =
        Files.write(
            folder.resolve("new.csv"),
            Stream.concat(
                    Stream.of(given.get(0), peat),
                    levels.stream().map(level -> peat.replace("peat", level)))
                .toList());

    List<String> lines =
        Run.of("predict", model, rows, "--interval", 0.9, "--novelty")
            .succeeded()
            .out()
            .lines()
            .toList();

    List<String> header = List.of(lines.get(0).split(",", -1));
    BiFunction<Integer, String, String> cell =
        (line, name) -> lines.get(line).split(",", -1)[header.indexOf(name)];
    assertThat(cell.apply(1, "outside_model")).isEqualTo("true");
    double lower = Double.parseDouble(cell.apply(1, "yield_lower"));
    double upper = Double.parseDouble(cell.apply(1, "yield_upper"));
    assertThat(upper - lower).isBetween(6.0, 9.0);
    for (int known = 2; known < lines.size(); known++) {
      assertThat(Double.parseDouble(cell.apply(known, "yield"))).isBetween(lower, upper);
    }
  }

  @Test
  void noFlippedBitInAModelFileChangesWhatIsRead() throws IOException {
    Path model = folder.resolve("model");
    Run.of("fit", file("23-good.csv"), "-y", "protein", "-o", model).succeeded();
    byte[] whole = Files.readAllBytes(model);
    FitResult saved = Ppls.readModel(model);
    Random random = new Random(1);
    for (int round = 0; round < 150; round++) {
      byte[] damaged = whole.clone();
      damaged[random.nextInt(damaged.length)] ^= (byte) (1 << random.nextInt(8));
      Files.write(model, damaged);
      try {
        assertThat(Ppls.readModel(model)).isEqualTo(saved);
      } catch (IllegalArgumentException refusal) {
        assertThat(refusal).hasMessageContaining("damaged");
      }
    }
    whole[whole.length - 2000] ^= 0x10;
    Files.write(model, whole);
    Run refused = Run.of("predict", model, file("23-new.csv"));
    assertThat(refused.status()).isEqualTo(2);
    assertThat(refused.err()).contains("is damaged: its checksum does not match");
  }

  @Test
  void aResponseOfClassesIsCalledThat() {
    Run refused = Run.of("fit", file("47-classes.csv"), "-y", "grade");
    assertThat(refused.status()).isEqualTo(2);
    assertThat(refused.err()).contains("'grade' holds classes ('high', 'low')", "--classify");
  }
}
