package io.ppls.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.ppls.Ppls;
import io.ppls.PplsModel;
import io.ppls.avro.FitResult;
import io.ppls.avro.TestFigures;
import io.ppls.table.Table;
import io.ppls.testing.Sample;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Testing and correcting a model. */
class EvaluateCommandTest {
  @TempDir Path folder;
  private final Sample all = Sample.additive(1, 160, 3);
  private final Sample fresh = all.rows(i -> i >= 100);

  @Test
  void theFiguresAreThoseOfIso12099() throws IOException {
    Path model = folder.resolve("line.avro");
    Run.withInput("x,y\n0,0\n1,1\n2,2\n3,3\n".getBytes(UTF_8), "fit", "-", "-y", "y", "-o", model)
        .succeeded();

    JsonNode figures =
        Run.withInput(
                "x,y\n1,0.5\n2,2.5\n3,2\n6,5\n9,\n".getBytes(UTF_8),
                "evaluate",
                model,
                "-",
                "--json")
            .succeeded()
            .json()
            .at("/responses/0");

    // The errors are 0.5, -0.5, 1 and 1; the sums of squares of x and y are 14 and 10.5.
    assertThat(
            Stream.of("n", "rmsep", "bias", "sep", "slope", "intercept", "r2", "rpd", "biasP")
                .mapToDouble(name -> figures.get(name).asDouble())
                .toArray())
        .containsExactly(
            new double[] {
              4,
              Math.sqrt(0.625),
              0.5,
              Math.sqrt(0.5),
              11.5 / 14,
              2.5 - 3 * 11.5 / 14,
              1 - 2.5 / 10.5,
              Math.sqrt(7),
              0.252215496356
            },
            within(1e-9));
  }

  @Test
  void testRowsInAFitGetTheSameFigures() throws IOException {
    Path data = file("marked", all.withX(4, (i, j) -> j < 3 ? all.x()[i][j] : i < 100 ? 0 : 1));
    Path model = folder.resolve("model.avro");

    JsonNode inFit =
        Run.of("fit", data, "-y", "y0", "--splines", "--test-rows", "x3=1", "--json", "-o", model)
            .succeeded()
            .json()
            .get("test");

    assertThat(
            Run.of("evaluate", model, data, "--test-rows", "x3=1", "--json")
                .json()
                .get("responses"))
        .isEqualTo(inFit);
    assertThat(inFit.at("/0/coverage").asDouble()).isBetween(0.8, 1.0);
    assertThat(Run.of("evaluate", model, data).err())
        .contains("100 of the 160 test rows look like training rows");
    assertThat(Run.of("evaluate", model, data, "--drop-rows", "1:100").err())
        .doesNotContain("training rows");
  }

  @ParameterizedTest
  @ValueSource(strings = {"--splines", "--basis=GAUSSIAN_KERNEL", "--auto"})
  void aDriftIsSaidPlainlyAndCanBeCorrected(String kind) throws IOException {
    Path model = fit(kind);
    Path drifted = file("drifted", fresh.withY((i, r) -> 3 + 1.5 * fresh.y()[i][0]));
    Path page = folder.resolve("page.html");
    Path corrected = folder.resolve("corrected.avro");

    assertThat(Run.of("evaluate", model, file("fresh", fresh)).succeeded().err())
        .doesNotContain("well above");
    assertThat(Run.of("evaluate", model, drifted, "-o", page).succeeded().err())
        .contains("well above what validation promised", "too low");
    assertThat(page)
        .content(UTF_8)
        .contains("<h1>On the test rows, the error for y0 is well above");

    Run.of("correct", model, drifted, "-o", corrected).succeeded();
    JsonNode after = Run.of("evaluate", corrected, drifted, "--json").json().at("/responses/0");
    assertThat(after.get("bias").asDouble()).isCloseTo(0, within(1e-7));
    assertThat(after.get("slope").asDouble()).isCloseTo(1, within(1e-7));
    assertThat(after.get("coverage").asDouble()).isBetween(0.89, 0.96);
  }

  @Test
  void theJavaApiCorrectsTheBiasAlone() throws IOException {
    Table table = fresh.withY((i, r) -> 3 + 1.5 * fresh.y()[i][0]).table();
    PplsModel.Samples samples = new PplsModel.Samples(table.columns(), table.rows());
    PplsModel model = new PplsModel(Ppls.readModel(fit("--splines")));
    TestFigures before = model.evaluate(samples).get(0);

    FitResult corrected = model.corrected(samples, /* withSlope= */ false);

    TestFigures after = new PplsModel(corrected).evaluate(samples).get(0);
    assertThat(after.getBias()).isCloseTo(0, within(1e-9));
    assertThat(after.getSlope()).isCloseTo(before.getSlope(), within(1e-9));
    assertThat(corrected.getModel().getCorrection().getIntercepts().get(0))
        .isCloseTo(-before.getBias(), within(1e-9));
  }

  @Test
  void whatCannotBeDoneIsRefusedAndLeavesNoFile() throws IOException {
    Path model = fit("--scale");
    Path out = folder.resolve("out");
    Map<String, Run> runs =
        Map.of(
            "no column 'y0'",
                Run.withInput(
                    "x0,x1,x2\n1,2,3\n".getBytes(UTF_8), "evaluate", model, "-", "-o", out),
            "lacks 1 of",
                Run.withInput("x0,x1,y0\n1,2,3\n".getBytes(UTF_8), "evaluate", model, "-"),
            "3 rows or more",
                Run.of("correct", model, file("two", fresh.rows(i -> i < 2)), "-o", out),
            "--bias-only",
                Run.of(
                    "correct",
                    model,
                    file("reversed", fresh.withY((i, r) -> -fresh.y()[i][0])),
                    "-o",
                    out),
            "overwrite an input", Run.of("correct", model, file("fresh", fresh), "-o", model),
            "such as 0.9", Run.of("predict", model, file("fresh", fresh), "--interval", 90),
            "level of 0.99 at most",
                Run.of("predict", model, file("fresh", fresh), "--interval", 0.999),
            "holds 'x'",
                Run.withInput(
                    "x0,x1,x2\n1,2,3\n1,x,3\n".getBytes(UTF_8), "predict", model, "-", "-o", out));

    assertThat(runs)
        .allSatisfy(
            (message, run) -> {
              assertThat(run.err()).contains(message);
              assertThat(run.status()).isEqualTo(2);
            });
    assertThat(out).doesNotExist();
  }

  private Path fit(String kind) throws IOException {
    Path model = folder.resolve("model.avro");
    Run.of(
            "fit",
            file("known", all.rows(i -> i < 100)),
            "-y",
            "y0",
            "--folds",
            5,
            kind,
            "-o",
            model)
        .succeeded();
    return model;
  }

  private Path file(String name, Sample sample) throws IOException {
    return Files.writeString(folder.resolve(name + ".csv"), sample.csv());
  }
}
