package io.ppls.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FitCommandTest {
  private static final String GASOLINE = "examples/gasoline.csv";

  @TempDir Path folder;

  /**
   * The figures are those of R's pls 2.8-1: plsr(octane ~ NIR, 10, data = gasoline, validation =
   * "LOO").
   */
  @Test
  void gasolineAgreesWithRAndItsModelPredictsAlone() throws IOException {
    Path model = folder.resolve("model.avro");
    JsonNode result =
        Run.of(
                "fit",
                GASOLINE,
                "-y",
                "octane",
                "--loo",
                "--max-components",
                10,
                "--json",
                "-o",
                model)
            .succeeded()
            .json();
    List<String> lines = Run.of("predict", model, GASOLINE).succeeded().out().lines().toList();

    assertThat(result.at("/selected/components").asInt()).isEqualTo(7);
    assertThat(result.at("/selected/rmse/0").asDouble()).isCloseTo(0.21913771623, within(1e-9));
    assertThat(lines).hasSize(61).startsWith("octane");
    assertThat(Double.parseDouble(lines.get(1))).isCloseTo(85.3048041518, within(1e-8));
  }

  @Test
  void theSummaryIsReadable() {
    assertThat(Run.of("fit", GASOLINE, "-y", "octane", "--smooth").succeeded().out())
        .contains("Penalized PLS: 60 rows, 401 predictors, 10 random folds", "RMSECV", "selected");
  }

  @Test
  void flagsWinOverTheFileAndAnAbandonedFoldColumnIsNoPredictor() throws IOException {
    Path spec = folder.resolve("spec.json");
    Files.writeString(
        spec,
        "{\"responses\": [\"y\"], \"scale\": true, \"maxComponents\": 3, \"validation\": {\"scheme\": \"COLUMN\", \"column\": \"noise\"}}");

    JsonNode result =
        Run.of("fit", "examples/additive.csv", "--spec", spec, "--folds", 4, "--no-scale", "--json")
            .succeeded()
            .json();

    assertThat(result.at("/provenance/spec/validation/scheme").asText()).isEqualTo("RANDOM");
    assertThat(result.at("/provenance/spec/scale").asBoolean()).isFalse();
    assertThat(result.at("/provenance/spec/maxComponents").asInt()).isEqualTo(3);
    assertThat(result.at("/validation/folds").asInt()).isEqualTo(4);
    assertThat(result.at("/model/predictors")).hasSize(4);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16", "windows-1252"})
  void aSpecMayBeInAnyUsualEncoding(String encoding) throws IOException {
    Path spec =
        Files.writeString(
            folder.resolve("spec.json"),
            "{\"responses\": [\"Güte\"]}\r\n",
            Charset.forName(encoding));
    assertThat(
            Run.withInput("x,Güte\n1,2\n2,4\n3,7\n".getBytes(UTF_8), "fit", "-", "--spec", spec)
                .succeeded()
                .out())
        .contains("Güte");
  }

  @Test
  void aFailedJobPrintsItsResultAndLeavesTheOldModel() throws IOException {
    Path model = Files.writeString(folder.resolve("model.avro"), "old");
    Run run = Run.of("fit", GASOLINE, "-y", "octane", "--folds", 99, "--json", "-o", model);

    assertThat(run.status()).isEqualTo(1);
    assertThat(run.json().at("/error/code").asText()).isEqualTo("TOO_MANY_FOLDS");
    assertThat(model).hasContent("old");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          fit examples/gasoline.csv                                        | -y NAME
          fit missing.csv -y a                                             | no file 'missing.csv'
          fit examples -y a                                                | is a folder
          fit examples/gasoline.csv -y octane --smoth                      | Did you mean '--smooth'?
          fit examples/gasoline.csv -y octane --folds many                 | --folds
          fit examples/gasoline.csv -y octane --loo --scheme NONE          | Give one of them
          fit examples/gasoline.csv -y octane --preprocess snw             | sg:11:2:1
          fit examples/gasoline.csv -y octane -o nowhere/model.avro        | folder is missing
          fit examples/gasoline.csv -y octane -o examples/gasoline.csv     | overwrite an input
          fit examples/gasoline.csv --spec examples/additive.csv           | not valid JSON
          predict examples/gasoline.csv examples/gasoline.csv              | not a model file
          submit examples/gasoline.csv -y octane -o model.avro             | Add --wait
          submit examples/gasoline.csv -y octan                            | Did you mean 'octane'?
          submit examples/gasoline.csv -y octane --folds 99 --uri file:/x  | only 60 rows
          submit src/test/resources/cases/14-inf.csv -y protein            | is infinite
          worker -X thread=2                                               | Did you mean 'threads'?
          fitt                                                             | Did you mean 'fit'?
          """)
  void aMistakeGetsItsRemedyAndNoStackTrace(String command, String remedy) {
    Run run = Run.of(List.of(command.split(" ", -1)));
    assertThat(run.err()).contains(remedy).doesNotContain("Exception", "\tat ");
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.out()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "demo",
        "broker",
        "worker",
        "submit",
        "result",
        "fit",
        "predict",
        "report",
        "dead-letters"
      })
  void everyCommandHasHelp(String command) {
    assertThat(Run.of("--help").succeeded().out()).contains("  " + command + " ");
    assertThat(Run.of(command, "--help").succeeded().out()).contains("ppls " + command);
  }
}
