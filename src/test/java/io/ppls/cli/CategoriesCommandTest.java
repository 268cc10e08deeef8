package io.ppls.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.ppls.Ppls;
import io.ppls.avro.FitJob;
import io.ppls.avro.FitResult;
import io.ppls.plain.Dense;
import io.ppls.records.ResultReader;
import io.ppls.report.Report;
import io.ppls.wire.Codec;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Weights and categories as users give them: in files, in jobs and through the Java API. */
class CategoriesCommandTest {
  private static final List<String> SOILS = List.of("clay", "loam, wet", "7");

  @TempDir Path folder;

  /** The response is exactly 2 rain plus 10, 20 or 30, and a soil's weight is 1, 2 or 3. */
  private Path file() throws IOException {
    String rows =
        IntStream.range(0, 18)
            .mapToObj(
                i ->
                    String.format(
                        "s%d,\"%s\",%d,%d,%d%n",
                        i, SOILS.get(i % 3), i, 1 + i % 3, 2 * i + 10 * (1 + i % 3)))
            .collect(Collectors.joining());
    return Files.writeString(folder.resolve("fields.csv"), "id,soil,rain,w,y\n" + rows);
  }

  @Test
  void aModelKnowsItsLevelsByNameAndWarnsOfOthers() throws IOException {
    Path model = folder.resolve("model.avro");
    Run fit =
        Run.of(
                "fit",
                file(),
                "-y",
                "y",
                "--categories",
                "soil",
                "--weight-column",
                "w",
                "-o",
                model)
            .succeeded();
    byte[] rows = "soil;rain\n7,0;1,5\nloam, wet;1,5\npeat;1,5\n;1,5\n".getBytes(UTF_8);

    Run predict = Run.withInput(rows, "predict", model, "-").succeeded();

    assertThat(fit.out()).contains("1 predictor and the levels of 'soil', weighted by 'w'");
    assertThat(predict.out().lines().skip(1).limit(3).mapToDouble(Double::parseDouble).toArray())
        .containsExactly(new double[] {33, 23, 3 + 140.0 / 6}, within(1e-9));
    assertThat(predict.out()).endsWith("\nNA\n");
    assertThat(predict.err())
        .contains("In 1 row, 'soil' has a level that no training row had ('peat')");
    assertThat(Report.html(ResultReader.read(Ppls.readModel(model))))
        .contains("soil&#61;loam, wet");
  }

  @Test
  void theJavaApiAndAMessageGiveTheFilesModel() throws IOException {
    JsonNode fromFile =
        Run.of("fit", file(), "-y", "y", "--categories", "soil", "--weight-column", "w", "--json")
            .succeeded()
            .json();
    double[][] rows =
        Dense.matrix(18, 3, (i, j) -> j == 0 ? i : j == 1 ? 1 + i % 3 : 2 * i + 10 * (1 + i % 3));
    FitJob job =
        Ppls.job(
            "fields",
            "{\"responses\": [\"y\"], \"categories\": [\"soil\"], \"weightColumn\": \"w\"}",
            List.of("rain", "w", "y"),
            rows,
            Map.of("soil", IntStream.range(0, 18).mapToObj(i -> SOILS.get(i % 3)).toList()));

    FitResult result = Ppls.fit(Codec.jobs().decode(Codec.jobs().encode(job)));

    assertThat(result.getModel().getCategories().get(0).getLevels())
        .containsExactly("7", "clay", "loam, wet");
    assertThat(result.getValidation().getMse().get(0).get(0).get(0))
        .isEqualTo(fromFile.at("/validation/mse/0/0/0").asDouble());
    assertThat(
            Ppls.predict(
                result, List.of("rain"), new double[][] {{1}}, Map.of("soil", List.of("clay")))[0][
                0])
        .isCloseTo(12, within(1e-9));
    assertThat(Ppls.predict(result, List.of("soil", "rain"), new double[][] {{7, 1}})[0][0])
        .isCloseTo(32, within(1e-9));
  }

  @Test
  void foldsCanGoByACategory() throws IOException {
    assertThat(
            Run.of("fit", file(), "-y", "y", "--categories", "soil", "--fold-column", "soil")
                .succeeded()
                .out())
        .contains("3 folds from 'soil'");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          a,2,1,3 | --categories soyl                        | Did you mean 'soil'?
          ,2,1,3  | --categories soil                        | Row 4, column 'soil' has no value
          a,2,-1,3| --weight-column w                        | Row 4, column 'w' holds the weight -1
          a,2,,3  | --weight-column w                        | Row 4, column 'w' has no value
          a,2,x,3 | --weight-column w                        | column 'w' holds 'x'
          a,2,1,3 | --weight-column y                        | 'y' is the weight column, but also
          a,2,1,3 | --categories y                           | 'y' is a category, but also a response
          a,2,1,3 | --categories soil --exclude soil         | but also excluded
          a,2,1,3 | --knots QUANTILES                        | applies only to --basis SPLINE
          a,2,1,3 | --preprocess als:1e5:0.01:3              | als:SMOOTHNESS:ASYMMETRY
          a,2,1,3 | --preprocess detrend:1.5                 | Use a whole number
          """)
  void aMistakeIsNamed(String lastRow, String flags, String cause) {
    Run run =
        Run.withInput(
            ("soil,x,w,y\na,1,1,2\nb,2,1,5\nb,4,1,6\n" + lastRow + "\n").getBytes(UTF_8),
            "fit",
            "-",
            "-y",
            "y",
            List.of(flags.split(" ", -1)));

    assertThat(run.err()).contains(cause);
    assertThat(run.status()).isNotZero();
  }

  @Test
  void aGapInACategoryIsDroppedOrBecomesALevel() throws IOException {
    byte[] data = "soil,x,y\na,1,2\nb,2,5\nb,4,6\nNA,3,3\na,5,9\n".getBytes(UTF_8);
    List<String> fit =
        List.of("fit", "-", "-y", "y", "--categories", "soil", "--json", "--missing");

    assertThat(Run.withInput(data, fit, "DROP_ROWS").json().at("/model/categories/0/levels"))
        .hasToString("[\"a\",\"b\"]");
    assertThat(Run.withInput(data, fit, "MEAN").json().at("/model/categories/0/levels"))
        .hasToString("[\"\",\"a\",\"b\"]");
  }
}
