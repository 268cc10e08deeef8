package io.ppls.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.ppls.Ppls;
import io.ppls.PplsModel;
import io.ppls.avro.FitResult;
import io.ppls.plain.Dense;
import io.ppls.testing.Sample;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Limits, comparisons, drift and corrections of a model that is in use. */
class UpkeepCommandTest {
  private static final LocalDate FIRST_DAY = LocalDate.of(2025, 1, 1);

  @TempDir Path folder;
  private final Sample all = Sample.spectra(1, 180, 30, 1e-2);
  private final Sample known = all.rows(i -> i < 100);
  private final Sample later = all.rows(i -> i >= 100);
  private Path model;

  @BeforeEach
  void fit() throws IOException {
    model = fit("model", known);
  }

  @Test
  void anErrorAboveItsLimitExitsWithThree() throws IOException {
    Path data = file("later", later);
    double rmsep =
        Run.of("evaluate", model, data, "--json").json().at("/responses/0/rmsep").asDouble();
    Path page = folder.resolve("page.html");
    Run.of("evaluate", model, data, "--max-rmsep", rmsep).succeeded();
    Run.of("evaluate", model, data, "--max-rmsep", 0, "--max-rmsep", "y0=" + rmsep).succeeded();

    Run failed = Run.of("evaluate", model, data, "--max-rmsep", 0.99 * rmsep, "--json", "-o", page);

    assertThat(failed.status()).isEqualTo(3);
    assertThat(failed.err()).contains("Failed: The RMSEP of 'y0'");
    assertThat(failed.json().get("passed").asBoolean(true)).isFalse();
    assertThat(failed.json().at("/limits/0/maxRmsep").asDouble()).isEqualTo(0.99 * rmsep);
    assertThat(page).content(UTF_8).contains("verdict poor", "<h1>The model has failed its test.");
  }

  @Test
  void onlyASignificantlyWorseModelExitsWithThree() throws IOException {
    Path weak = fit("weak", known, "-x", "x0:x5");
    byte[] data = later.csv().getBytes(UTF_8);

    Run worse = Run.withInput(data, "evaluate", weak, "-", "--against", model, "--json");
    Run better = Run.withInput(data, "evaluate", model, "-", "--against", weak, "--json");

    assertThat(worse.status()).isEqualTo(3);
    assertThat(better.succeeded().json().at("/against/0/better").asBoolean()).isTrue();
    assertThat(worse.json().at("/against/0/oldRmsep"))
        .isEqualTo(better.json().at("/responses/0/rmsep"));
    assertThat(Run.withInput(data, "evaluate", model, "-", "--against", model).succeeded().out())
        .contains("not shown to differ");
    PplsModel.Comparison inJava = load(weak).compare(samples(later, Map.of()), load(model)).get(0);
    assertThat(inJava.isWorse()).isTrue();
    assertThat(inJava.p()).isEqualTo(worse.json().at("/against/0/p").asDouble());
  }

  @Test
  void repeatedScansAddNoEvidence() throws IOException {
    PplsModel weak = load(fit("weak", known, "-x", "x0:x5"));
    Sample few = later.rows(i -> i < 8);
    Sample scans =
        new Sample(
            Dense.matrix(80, 30, (i, j) -> few.x()[i / 10][j]),
            Dense.matrix(80, 1, (i, r) -> few.y()[i / 10][0] + 0.3));
    Sample once = scans.rows(i -> i % 10 == 0);
    PplsModel.Samples grouped =
        samples(scans, Map.of("sample", texts(i -> "S" + i / 10), "run", texts(i -> "" + i)));

    assertThat(weak.compare(grouped, load(model), "sample").get(0).p())
        .isCloseTo(weak.compare(samples(once, Map.of()), load(model)).get(0).p(), within(1e-9));
    PplsModel.Samples oneWrong =
        samples(scans.withY((i, r) -> few.y()[i / 10][0] + (i / 10 == 4 ? 9 : 0)), grouped.texts());
    assertThat(load(model).drifts(oneWrong, "run")).isNotEmpty();
    assertThat(load(model).drifts(oneWrong, "run", "sample")).isEmpty();
  }

  @Test
  void aDriftIsFoundAlongDatesWhateverTheOrderOfTheFile() throws IOException {
    // The newest row comes first, so the 30 that have drifted end at row 30.
    Sample drifted = later.withY((i, r) -> later.y()[i][0] + (i < 30 ? 3 : 0));
    Path page = folder.resolve("page.html");

    Run run =
        Run.of("evaluate", model, dated(drifted.csv()), "--order-by", "date", "--json", "-o", page)
            .succeeded();

    assertThat(run.json().at("/drift/0/begins/row").asInt()).isEqualTo(30);
    assertThat(run.json().at("/drift/0/begins/at").asText()).isEqualTo(day(29));
    assertThat(run.json().at("/drift/1/begins").isNull()).as("novelty").isTrue();
    assertThat(page).content(UTF_8).contains("verdict poor", "<h1>A drift in the errors of y0");
    assertThat(
            Run.of("evaluate", model, dated(later.csv()), "--order-by", "date").succeeded().err())
        .doesNotContain("drift");
    assertThat(
            load(model)
                .drifts(samples(drifted, Map.of("date", texts(UpkeepCommandTest::day))), "date"))
        .containsExactly(
            new PplsModel.Drift(
                Optional.of("y0"), 29, run.json().at("/drift/0/signalled/row").asInt() - 1));
  }

  @Test
  void noveltyAloneNeedsNoResponses() throws IOException {
    Path scans = dated(onSecondInstrument(later, i -> i < 30).csv().replace("y0", "other"));

    Run run =
        Run.of(
                "evaluate",
                model,
                scans,
                "--order-by",
                "date",
                "--json",
                "-o",
                folder.resolve("page.html"))
            .succeeded();

    assertThat(run.json().get("responses")).isEmpty();
    assertThat(run.json().get("drift")).hasSize(1);
    assertThat(run.json().at("/drift/0/begins/row").asInt()).isEqualTo(30);
    assertThat(run.err()).doesNotContain("skipped");
    assertThat(Run.of("evaluate", model, scans, "--order-by", "date", "--max-rmsep", 1).status())
        .isEqualTo(2);
  }

  @Test
  void aTestThatCannotBeMadeIsRefused() throws IOException {
    Path data = file("later", later);
    Path other = folder.resolve("other.avro");
    Run.of("fit", data, "-y", "x0", "--exclude", "y0", "-o", other).succeeded();
    Map<String, List<Object>> flags =
        Map.of(
            "test only 'y0'", List.of("--max-rmsep", "fat=1"),
            "Give a number", List.of("--max-rmsep", "NaN"),
            "two limits", List.of("--max-rmsep", 1, "--max-rmsep", 2),
            "no such column", List.of("--order-by", "date"),
            "same response", List.of("--against", other),
            "two samples or more", List.of("--against", model, "--drop-rows", "2:80"),
            "overwrite an input", List.of("--against", other, "-o", other));
    assertThat(flags)
        .allSatisfy(
            (message, more) -> {
              Run run = Run.of("evaluate", model, data, more);
              assertThat(run.err()).contains(message);
              assertThat(run.status()).isEqualTo(2);
            });
  }

  @Test
  void thePageIsNotGreenWhenMostRowsAreOutsideTheModel() throws IOException {
    Path examples = Path.of("examples/gasoline.csv");
    Path octane = folder.resolve("octane.avro");
    Path page = folder.resolve("page.html");
    Run.of("fit", examples, "-y", "octane", "--smooth", "--drop-rows", "46:60", "-o", octane)
        .succeeded();
    Run.of("report", octane, "-o", page).succeeded();
    assertThat(page).content(UTF_8).contains("verdict good");

    Run.of("evaluate", octane, examples, "--drop-rows", "1:45", "-o", page).succeeded();

    assertThat(page)
        .content(UTF_8)
        .contains(
            "<title>Test of ", "verdict fair", "<h1>13 of 15 test rows lie outside the model");
  }

  @ParameterizedTest
  @ValueSource(strings = {"--smooth", "--basis=GAUSSIAN_KERNEL"})
  void aCorrectedModelIsAtHomeOnTheNewInstrument(String kind) throws IOException {
    Path first = fit("first", known, kind);
    Sample second = onSecondInstrument(later, i -> true);
    Path fresh = file("fresh", second.rows(i -> i >= 20));
    Path corrected = folder.resolve("corrected.avro");
    assertThat(outside(first, fresh)).isEqualTo(60);

    Run run = Run.of("correct", first, file("twenty", second.rows(i -> i < 20)), "-o", corrected);

    assertThat(run.succeeded().err())
        .contains("now measures novelty from them")
        .doesNotContain("--bias-only");
    assertThat(outside(corrected, fresh)).isLessThan(10);
    assertThat(outside(corrected, file("later", later))).as("the old instrument").isEqualTo(80);
  }

  @Test
  void aCorrectionNamesItsDoubts() throws IOException {
    Path out = folder.resolve("corrected.avro");
    assertThat(Run.of("correct", model, file("many", later), "-o", out).succeeded().err())
        .isEmpty();
    Path three = file("three", later.rows(i -> i < 3));
    assertThat(Run.of("correct", model, three, "-o", out).err()).contains("only 3 samples");
    assertThat(Run.of("correct", model, three, "--bias-only", "-o", out).err()).isEmpty();

    Path offset = file("offset", onSecondInstrument(later, i -> true));
    assertThat(Run.of("correct", model, offset, "-o", out).err())
        .contains("novelty")
        .doesNotContain("--transfer-from");
    Path far = file("far", later.withX((i, j) -> later.x()[i][j] + 5));
    Run.of("correct", model, far, "-o", out).succeeded();
    assertThat(Run.of("predict", out, far).succeeded().err()).doesNotContain("far outside");
    Sample bent =
        onSecondInstrument(later.withX((i, j) -> later.x()[i][Math.max(0, j - 2)]), i -> true);
    assertThat(Run.of("correct", model, file("bent", bent), "--bias-only", "-o", out).err())
        .contains("still have an error of", "--transfer-from");
  }

  @Test
  void theRowsOfEveryCorrectionAndOfTheFitAreRecognised() throws IOException {
    Sample biased = later.withY((i, r) -> 1 + 1.2 * later.y()[i][0]);
    Path once = folder.resolve("once.avro");
    Path twice = folder.resolve("twice.avro");
    Path first = file("first", biased.rows(i -> i < 20));
    Run.of("correct", model, first, "-o", once).succeeded();
    Run.of("correct", once, file("second", biased.rows(i -> i >= 70)), "--bias-only", "-o", twice)
        .succeeded();

    assertThat(Run.of("evaluate", twice, file("all", biased)).err())
        .contains("30 of the 80 test rows look like the rows that corrected");
    assertThat(Run.of("evaluate", twice, file("known", known)).err())
        .contains("100 of the 100 test rows look like training rows");

    FitResult ofFormat2 = Ppls.readModel(once);
    ofFormat2.getModel().getCorrection().setObserved(null);
    Ppls.writeModel(ofFormat2, once);
    assertThat(Run.of("evaluate", once, first).err())
        .contains("20 of the 20 test rows look like the rows that corrected");
  }

  private static Sample onSecondInstrument(Sample sample, IntPredicate rows) {
    return sample.withX((i, j) -> sample.x()[i][j] + (rows.test(i) ? 0.3 * (j % 2) : 0));
  }

  private static int outside(Path model, Path data) throws IOException {
    return Run.of("evaluate", model, data, "--json").json().at("/novelty/outside").asInt(-1);
  }

  private static String day(int row) {
    return FIRST_DAY.minusDays(row).format(DateTimeFormatter.ofPattern("dd.MM.uuuu"));
  }

  private Path dated(String csv) throws IOException {
    List<String> lines = csv.lines().toList();
    return Files.write(
        folder.resolve("dated.csv"),
        IntStream.range(0, lines.size())
            .mapToObj(i -> (i == 0 ? "date" : day(i - 1)) + "," + lines.get(i))
            .toList());
  }

  private static List<String> texts(IntFunction<String> text) {
    return IntStream.range(0, 80).mapToObj(text).toList();
  }

  private static PplsModel.Samples samples(Sample sample, Map<String, List<String>> texts) {
    return new PplsModel.Samples(sample.table().columns(), sample.table().rows(), texts);
  }

  private static PplsModel load(Path file) throws IOException {
    return new PplsModel(Ppls.readModel(file));
  }

  private Path fit(String name, Sample sample, String... flags) throws IOException {
    Path file = folder.resolve(name + ".avro");
    Run.of("fit", file(name, sample), "-y", "y0", List.of(flags), "-o", file).succeeded();
    return file;
  }

  private Path file(String name, Sample sample) throws IOException {
    return Files.writeString(folder.resolve(name + ".csv"), sample.csv());
  }
}
