package io.ppls.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Classes through the commands. Each kind of sample has a peak of its own on a shared background.
 */
class ClassifyCommandTest {
  private static final List<String> KINDS = List.of("<b>oak</b>", "=ash, grey", "elm");
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--scale",
        "--smooth",
        "--splines",
        "--basis=GAUSSIAN_KERNEL",
        "--auto --outer-folds=2 --folds=3"
      })
  void everyLearnerTellsTheKindsApart(String flags) throws IOException {
    Path model = fit(table(60, 1, i -> KINDS.get(i % 3)), List.of(flags.split(" ")));

    JsonNode figures =
        Run.of("evaluate", model, table(30, 2, i -> KINDS.get(i % 3)), "--json")
            .succeeded()
            .json()
            .get("classes");

    assertThat(figures.get("labels")).map(JsonNode::asText).isEqualTo(KINDS);
    assertThat(figures.get("name").asText()).isEqualTo("wood");
    assertThat(figures.get("n").asInt()).isEqualTo(30);
    assertThat(figures.get("balancedAccuracy").asDouble()).isGreaterThan(0.9);
    assertThat(figures.get("brier").asDouble()).isLessThan(0.1);
  }

  @Test
  void theSummaryThePageAndTheTablesKeepNamesAsText() throws IOException {
    Path data = table(60, 1, i -> KINDS.get(i % 3));
    Path model = folder.resolve("model");
    Path page = folder.resolve("page.html");

    String summary =
        Run.of("fit", data, "-y", "wood", "--classify", "--kennard-stone", 0.2, "-o", model)
            .succeeded()
            .out();
    Run.of("report", model, "-o", page).succeeded();

    assertThat(summary)
        .contains(
            "48 held-out rows",
            "12 test rows",
            "always guessing",
            "sensitivity",
            "as elm",
            "Brier score")
        .doesNotContain("RMSE");
    assertThat(Files.readString(page))
        .contains(
            "apart well", "&lt;b&gt;oak", "Validation by class", "Test rows by class", "--classify")
        .doesNotContain("<b>oak");
    List<String> predicted = Run.of("predict", model, data).succeeded().out().lines().toList();
    assertThat(predicted.get(0))
        .isEqualTo("sample,wood,wood_p_<b>oak</b>,\"wood_p_=ash, grey\",wood_p_elm");
    assertThat(predicted.get(2)).startsWith("S1,\"'=ash, grey\",");
    assertThat(Run.of("export", model, "held-out").out())
        .startsWith("row,label,wood_observed,wood_predicted,wood_p_<b>");
    assertThat(Run.of("export", model, "coefficients").succeeded().err()).contains("indicator");
    Run.of("export", model, "importance").succeeded();
    Run.of("select", data, "--count", 3, "--model", model).succeeded();
  }

  @Test
  void aMislabelledRowIsListed() throws IOException {
    Path data = table(60, 1, i -> KINDS.get(i % 3));
    Files.writeString(data, Files.readString(data).replace("S2,\"elm\"", "S2,\"<b>oak</b>\""));

    assertThat(Run.of("export", fit(data, List.of()), "outliers").out())
        .contains("S2,\"it is listed as <b>oak</b>, but looks like elm");
  }

  @ParameterizedTest
  @ValueSource(strings = {"--smooth", "--auto --outer-folds=0 --folds=3"})
  void aClassThatTrainingLackedIsNovelAndCountsAsWrong(String flags) throws IOException {
    Path model = fit(table(60, 1, i -> KINDS.get(i % 2)), List.of(flags.split(" ")));
    Path test = table(30, 2, i -> KINDS.get(i % 3));

    List<String> rows = Run.of("predict", model, test, "--novelty").out().lines().skip(1).toList();
    Run tested =
        Run.of(
            "evaluate", model, test, "--json", "--min-accuracy", 0.7, "-o", folder.resolve("page"));

    assertThat(IntStream.range(0, 30).filter(i -> rows.get(i).endsWith("true")).boxed().toList())
        .contains(2, 5, 8, 11, 14, 17, 20, 23, 26, 29)
        .hasSizeLessThan(14);
    assertThat(tested.status()).isEqualTo(3);
    assertThat(tested.err()).contains("not trained on the class 'elm'", "below the limit of 0.7");
    assertThat(tested.json().at("/classes/accuracy").asDouble()).isEqualTo(20 / 30.0);
    assertThat(tested.json().at("/classes/labels/2").asText()).isEqualTo("elm");
    Run.of("evaluate", model, test, "--min-accuracy", 0.6).succeeded();
  }

  @Test
  void aTestThatLacksAClassCannotPraiseTheModel() throws IOException {
    Path data = table(60, 1, i -> KINDS.get(i % 2));
    // The third class is the first under another name, so the model cannot find it.
    Files.writeString(data, Files.readString(data).replaceAll("(S\\d*0),\"<b>oak</b>\"", "$1,elm"));
    Path page = folder.resolve("page");

    Run tested =
        Run.of("evaluate", fit(data, List.of()), table(10, 2, i -> KINDS.get(1)), "-o", page);

    assertThat(tested.err()).contains("No test row is of the class '<b>oak</b>', 'elm'");
    assertThat(Files.readString(page))
        .contains("often misses the class elm", "100.0% of 10 test rows");
  }

  @Test
  void numberedClassesComeInTheOrderOfTheirNumbers() throws IOException {
    Path data = table(30, 1, i -> List.of("10", "2.0", "-1").get(i % 3));

    assertThat(Run.of("predict", fit(data, List.of()), data).out())
        .startsWith("sample,wood,wood_p_-1,wood_p_2,wood_p_10\nS0,10,");
  }

  @Test
  void repeatedScansAndSmallClassesAreWarnedOf() throws IOException {
    Path data = table(40, 1, i -> KINDS.get(i < 6 ? 2 : i / 2 % 2));
    assertThat(Run.of("fit", data, "-y", "wood", "--classify").err())
        .contains("'elm' (6)")
        .doesNotContain("repeated scans");
    Files.writeString(
        data,
        Pattern.compile("S(\\d+)")
            .matcher(Files.readString(data))
            .replaceAll(id -> "S" + Integer.parseInt(id.group(1)) / 2));

    assertThat(Run.of("fit", data, "-y", "wood", "--classify").err()).contains("repeated scans");
    assertThat(Run.of("fit", data, "-y", "wood", "--classify", "--group-column", "sample").err())
        .contains("'elm' (3)")
        .doesNotContain("repeated scans");
  }

  static Stream<Arguments> badInput() {
    IntFunction<String> good = i -> KINDS.get(i % 3);
    return Stream.of(
        bad(i -> "elm", "", "only the class 'elm'"),
        bad(i -> i == 4 ? "fir" : KINDS.get(i % 3), "", "'fir' has only 1 row"),
        bad(i -> i < 2 ? "fir" : KINDS.get(i % 3), "--auto", "needs at least 3"),
        bad(i -> KINDS.get(i / 10), "--scheme=CONTIGUOUS --folds=3", "lie in one fold"),
        bad(i -> "tree " + i % 28, "", "28 different values in 30 rows"),
        bad(i -> i % 2 == 0 ? "Red oak" : "red  oak", "", "differ only in case or spacing"),
        bad(i -> i == 4 ? "" : KINDS.get(i % 3), "", "Row 5, column 'wood' has no value"),
        bad(good, "--robust", "--robust judges"),
        bad(good, "--scheme=NONE", "--classify learns"),
        bad(good, "-y=1000", "but -y has 2"));
  }

  @ParameterizedTest
  @MethodSource("badInput")
  void badInputIsRefusedWithItsCause(IntFunction<String> classes, String flags, String message)
      throws IOException {
    List<String> words = Arrays.stream(flags.split(" ")).filter(word -> !word.isEmpty()).toList();

    assertRefused(message, "fit", table(30, 1, classes), "-y", "wood", "--classify", words);
  }

  @Test
  void whatMeansNothingForClassesIsRefused() throws IOException {
    Path data = table(30, 1, i -> KINDS.get(i % 3));
    Path model = fit(data, List.of());
    Path ofNumbers = folder.resolve("numbers");
    Run.of("fit", data, "-y", "1000", "-o", ofNumbers).succeeded();

    assertRefused("An interval needs", "predict", model, data, "--interval", 0.9);
    assertRefused("A correction", "correct", model, data, "-o", folder.resolve("other"));
    assertRefused("Use --min-accuracy", "evaluate", model, data, "--max-rmsep", 1);
    assertRefused("A paired test", "evaluate", model, data, "--against", model);
    assertRefused("Use --max-rmsep", "evaluate", ofNumbers, data, "--min-accuracy", 0.9);
    assertRefused("from 0 to 1", "evaluate", model, data, "--min-accuracy", 95);
    assertRefused("the model spells 'elm'", "evaluate", model, table(9, 2, i -> "Elm"));
    assertRefused(
        "A transfer",
        "fit",
        data,
        "-y",
        "wood",
        "--classify",
        "--transfer-from",
        data,
        "--transfer-to",
        data);
    assertRefused(
        "cannot be averaged",
        "fit",
        data,
        "-y",
        "wood",
        "--classify",
        "--reference",
        data,
        "--average-references");
  }

  private static Arguments bad(IntFunction<String> classes, String flags, String message) {
    return Arguments.of(classes, flags, message);
  }

  private static void assertRefused(String message, Object... words) {
    Run run = Run.of(words);
    assertThat(run.err()).contains(message);
    // A fit that has read its file fails as a job does.
    boolean isJob = words[0].equals("fit") && !List.of(words).contains("--reference");
    assertThat(run.status()).isEqualTo(isJob ? 1 : 2);
  }

  private Path fit(Path data, List<String> flags) {
    Path model = folder.resolve("model");
    Run.of("fit", data, "-y", "wood", "--classify", flags, "-o", model).succeeded();
    return model;
  }

  private Path table(int rows, long seed, IntFunction<String> classes) throws IOException {
    Random random = new Random(seed);
    StringBuilder text = new StringBuilder("sample,wood");
    IntStream.range(0, 30).forEach(j -> text.append(',').append(1000 + 10 * j));
    for (int i = 0; i < rows; i++) {
      String label = classes.apply(i);
      int peak = 5 + 9 * (KINDS.contains(label) ? KINDS.indexOf(label) : i % 3);
      double level = random.nextGaussian();
      text.append("\nS%d,\"%s\"".formatted(i, label));
      for (int j = 0; j < 30; j++) {
        text.append(',')
            .append(
                level * (1 + j / 30.0)
                    + Math.exp(-Math.pow(j - peak, 2) / 8)
                    + 0.05 * random.nextGaussian());
      }
    }
    return Files.writeString(folder.resolve("table-" + seed + ".csv"), text);
  }
}
