package io.ppls.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.ppls.Ppls;
import io.ppls.PplsModel;
import io.ppls.avro.FitResult;
import io.ppls.plain.Dense;
import io.ppls.spec.Doubles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Scans of one sample, and weights, are no further evidence in a test. */
class GroupedTestRowsTest {
  private static final int SAMPLES = 15;
  private static final int SCANS = 5;
  private static final String HEADER = "sample,x,y,w,set\n";

  /** The model of these rows is y = x. */
  private static final String KNOWN =
      lines(8, i -> "k" + i / 2 + "," + (i + 0.25) + "," + (i + 0.25) + ",1,fit");

  @TempDir Path folder;

  @Test
  void repeatedScansDoNotMakeABiasSignificant() throws IOException {
    Path model = fit();
    Path scans = file(scans());
    JsonNode once = figures(model, file(lines(SAMPLES, i -> row("s" + i, i, 1))));
    JsonNode grouped = figures(model, scans, "--group-column", "sample");

    assertThat(once.get("biasP").asDouble()).isCloseTo(0.15, within(0.005));
    assertThat(figures(model, scans).get("biasP").asDouble()).isCloseTo(0.0009, within(0.00005));
    assertSameEvidence(grouped, once);
    assertThat(grouped.get("n").asInt()).isEqualTo(75);
    assertThat(Run.of("evaluate", model, scans).err()).contains("significant");
    Run run = Run.of("evaluate", model, scans, "--group-column", "sample", "--drop-rows", "s3");
    assertThat(run.succeeded().err()).doesNotContain("significant");
    assertThat(run.out()).contains("count as", "95% confidence").containsPattern(" 70 +14 ");
  }

  @ParameterizedTest
  @ValueSource(strings = {"--group-column", "--fold-column"})
  void theFitsOwnColumnIsTheDefault(String flag) throws IOException {
    Path model = fit(flag, "sample");
    JsonNode once = figures(model, file(lines(SAMPLES, i -> row("s" + i, i, 1))));
    JsonNode inFit =
        Run.of(
                "fit",
                file(KNOWN + scans()),
                "-y",
                "y",
                "-x",
                "x",
                flag,
                "sample",
                "--test-rows",
                "set=test",
                "--json")
            .succeeded()
            .json();

    assertSameEvidence(figures(model, file(scans())), once);
    assertSameEvidence(inFit.at("/test/0"), once);
    assertThat(inFit.at("/selected/effectiveN").asDouble())
        .as("the rows of a fold differ in their responses")
        .isEqualTo(flag.equals("--group-column") ? 4 : 8);
  }

  @Test
  void weightsCountAsTheirEffectiveSize() throws IOException {
    Path model = fit("--weight-column", "w");

    assertSameEvidence(
        figures(model, file(lines(SAMPLES, i -> row("s" + i, i, SCANS)))),
        figures(model, file(lines(SAMPLES, i -> row("s" + i, i, 1)))));
    assertThat(
            figures(model, file(lines(SAMPLES, i -> row("s" + i, i, i < 5 ? 4 : 1))))
                .get("effectiveN")
                .asDouble())
        .isCloseTo(30 * 30 / 90.0, within(1e-9));
  }

  @Test
  void fewGroupsCannotShowASmallExcessOverTheValidation() throws IOException {
    Path model = folder.resolve("noisy.avro");
    String known = lines(60, i -> "k" + i + "," + i + "," + (i + i % 2 * 2 - 1) + ",1,fit");
    Run.of("fit", file(known), "-y", "y", "-x", "x", "-o", model).succeeded();
    Path scans =
        file(
            lines(
                60, i -> "s" + i % 2 + "," + (20 + i % 2) + "," + (18.5 + i % 2 * 4) + ",1,test"));

    assertThat(figures(model, scans).get("worseThanValidation").asBoolean()).isTrue();
    assertThat(
            figures(model, scans, "--group-column", "sample")
                .get("worseThanValidation")
                .asBoolean())
        .isFalse();
  }

  @Test
  void rowsThatAreCountedInPlaceOfGroupsAreSaidToBe() throws IOException {
    Path model = fit("--group-column", "sample");
    Run one = Run.of("evaluate", model, file(lines(SAMPLES, i -> row("a", i, 1))), "--json");
    Run gaps =
        Run.of(
            "evaluate",
            model,
            file(lines(SAMPLES, i -> row(i < 2 ? "" : "s" + i % 3, i, 1))),
            "--json");

    assertThat(one.err()).contains("the same 'sample'", "count rows");
    assertThat(one.json().at("/responses/0/effectiveN").asDouble()).isEqualTo(SAMPLES);
    assertThat(gaps.err()).contains("'sample' is empty in 2 test rows");
    assertThat(gaps.json().at("/responses/0/effectiveN").asDouble())
        .isCloseTo(225.0 / (1 + 1 + 16 + 16 + 25), within(1e-9));
    Run missing = Run.of("evaluate", model, file(scans()), "--group-column", "lot");
    assertThat(missing.status()).isEqualTo(2);
    assertThat(missing.err()).contains("--group-column names 'lot'");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aCorrectionLeavesOutWholeGroups(boolean withSlope) throws IOException {
    PplsModel model = new PplsModel(Ppls.readModel(fit()));
    double[][] rows =
        Dense.matrix(
            12,
            3,
            (i, j) -> j == 0 ? i % 4 : 1 + 0.4 * i + (j == 2 ? Math.sin(i % 4 + 0.1 * i) : 0));
    PplsModel.Samples samples = new PplsModel.Samples(List.of("lot", "x", "y"), rows);
    FitResult corrected = model.corrected(samples, withSlope, "lot");
    double[] novelty =
        model.predict(samples, 0.5).stream().mapToDouble(PplsModel.Prediction::novelty).toArray();
    double[] expected =
        Dense.vector(
            12, i -> Math.abs(errorWithoutItsLot(rows, i, withSlope)) / Math.sqrt(1 + novelty[i]));
    Arrays.sort(expected);

    // The lots err together, so each rank takes a later score.
    double stretch =
        (1 + 1 / corrected.getModel().getIntervals().getIndependentRows().get(0)) * 12 / 13;
    assertThat(stretch).isGreaterThan(1.05);
    assertThat(Doubles.array(corrected.getModel().getIntervals().getScores().get(0)))
        .containsExactly(
            Dense.vector(12, k -> expected[(int) Math.min(12, Math.round((k + 1) * stretch)) - 1]),
            within(1e-9));
    assertThat(model.evaluate(samples, "lot").get(0).getEffectiveN()).isEqualTo(4);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> model.evaluate(samples, "batch"))
        .withMessageContaining("no column 'batch'");
  }

  private static double errorWithoutItsLot(double[][] rows, int row, boolean withSlope) {
    double[][] others =
        Arrays.stream(rows).filter(of -> of[0] != rows[row][0]).toArray(double[][]::new);
    double[] x = Dense.column(others, 1);
    double[] y = Dense.column(others, 2);
    double[] centred = Dense.vector(x.length, i -> x[i] - Dense.mean(x));
    double slope = withSlope ? Dense.dot(centred, y) / Dense.dot(centred, centred) : 1;
    return Dense.mean(y) + slope * (rows[row][1] - Dense.mean(x)) - rows[row][2];
  }

  private static void assertSameEvidence(JsonNode actual, JsonNode expected) {
    for (String name : List.of("biasP", "rmsepLower", "rmsepUpper", "effectiveN")) {
      assertThat(actual.get(name).asDouble())
          .as(name)
          .isPositive()
          .isCloseTo(expected.get(name).asDouble(), within(1e-9));
    }
  }

  private static String scans() {
    return lines(SAMPLES * SCANS, i -> row("s" + i / SCANS, i / SCANS, 1));
  }

  /** The errors are evenly spaced about a bias of 0.174, which gives a t of 1.507. */
  private static String row(String name, int sample, int weight) {
    double x = 0.5 * sample;
    return name + "," + x + "," + (x - 0.174 - 0.1 * (sample - 7)) + "," + weight + ",test";
  }

  private static String lines(int count, IntFunction<String> line) {
    return IntStream.range(0, count).mapToObj(line).collect(Collectors.joining("\n", "", "\n"));
  }

  private static JsonNode figures(Path model, Path data, String... flags) throws IOException {
    return Run.of("evaluate", model, data, "--json", List.of(flags))
        .succeeded()
        .json()
        .at("/responses/0");
  }

  private Path fit(String... flags) throws IOException {
    Path model = folder.resolve("model.avro");
    Run.of("fit", file(KNOWN), "-y", "y", "-x", "x", "-o", model, List.of(flags)).succeeded();
    return model;
  }

  private Path file(String rows) throws IOException {
    return Files.writeString(Files.createTempFile(folder, "rows", ".csv"), HEADER + rows);
  }
}
